using System.Text.Json;
using RankEvolve.Evolution.Prompts;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Strategies;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Operations.Reports;

/// <summary>The report of one run. Its properties are what run.html names.</summary>
sealed class RunPage(RunSnapshot run, StepArchive archive)
{
    public RunSnapshot Run => run;

    public Headline Headline { get; } = Headline.Of(run);

    public Charts Charts { get; } = new([run]);

    public string StepCount => $"{run.StepCount:N0}";

    public string Seeds => string.Join(", ", run.Starts.Select(seed => seed.Idea));

    /// <summary>What the table of datasets begins from.</summary>
    public string Baseline => run.Verdict is { Start: not null } verdict ? verdict.StartName : run.Seed.Idea;

    public string Rival => run.Verdict?.MainGain?.Against ?? Baseline;

    public IEnumerable<object> Notices =>
        (run.Verdict?.AllNotices() ?? run.Store.Notices).OrderBy(notice => !notice.IsCaveat)
            .Select(notice => new { notice.Text, Tone = notice.IsCaveat ? "caveat" : "" });

    public string Objective => new Objective(run.Settings).ToString();

    public string Leader => run.Verdict is null ? "leader" : "winner";

    public string Code => run.Verdict?.Winner.Code ?? run.Winner.Code;

    public IEnumerable<object> Datasets =>
        run.Verdict is { Best: var best } verdict && (verdict.Start ?? verdict.Seed) is var seed
            ? Compare("held out", seed.HeldOutDatasets, best.HeldOutDatasets)
                .Concat(Compare("training", seed.Datasets, best.Datasets))
            : Compare("training", run.Seed.Measurement.Datasets, run.Winner.Measurement.Datasets);

    public IEnumerable<object> Front => run.Front.Select(step => new
    {
        step.Step,
        step.Idea,
        Quality = $"{step.Measurement.Quality:F4}",
        Ms = $"{RunSnapshot.MsPerQuery(step):F3}",
        step.Size,
    });

    public int FrontCount => run.Front.Count;

    public string? Next =>
        run.Verdict is { } verdict ? NextStep.After(verdict, run.Settings, RunFolder.BestFile) : null;

    public Evidence? Evidence => run.Verdict is { Gains.Count: > 0 } verdict ? new(verdict) : null;

    public LearnedSection? Learned => run.Verdict?.Learned is { } learned ? new(learned) : null;

    public string Fields => string.Join(", ", run.Settings.Datasets.SelectMany(one => one.Fields).Distinct());

    public string Attributes => string.Join(", ", run.Settings.Datasets.SelectMany(one => one.Attributes).Distinct());

    public string Strategy => run.Settings.Search.Describe();

    public bool HasIslands => run.Settings.Search.Strategy == StrategyName.Islands;

    public IEnumerable<object> Islands
    {
        get
        {
            var population = new IslandStrategy(run.Settings.Search, run.Starts);
            foreach (var step in run.Steps.Where(step => step.Step > 0))
                population.Place(step);
            var (bins, order) = (run.Settings.Search.Bins, population.Programs.Select(p => p.Step).ToList());
            return population.Islands.Select((island, i) => new
            {
                Number = i,
                Bins = bins,
                island.Cells.Count,
                Best = $"{island.Programs[0].Fitness:F4}",
                Cells = island.Cells.Select(cell => new
                {
                    cell.Value.Step,
                    Fitness = $"{cell.Value.Fitness:F4}",
                    Row = bins - cell.Key.Diversity,
                    Column = cell.Key.Complexity + 1,
                    Shade = 100 - 80 * order.IndexOf(cell.Value.Step) / order.Count,
                    IsWinner = cell.Value.Step == run.Winner.Step,
                }),
            });
        }
    }

    /// <summary>From the seed down to the winner.</summary>
    public IEnumerable<object> Lineage
    {
        get
        {
            var ancestors = new Stack<Scored>();
            for (var step = run.Winner; step is not null; step = run.ParentOf(step))
                ancestors.Push(step);
            return ancestors.Select(step => new
            {
                step.Step,
                step.Idea,
                Label = step.Step > 0 ? $"Step {step.Step}" : "Seed",
                Fitness = $"{step.Fitness:F4}",
                Gain = run.ParentOf(step) is { } parent ? new Change(parent.Fitness, step.Fitness) : null,
                Diff = Diff(run.ParentOf(step)?.Code, step.Code),
            });
        }
    }

    public object? Simplified => Code == run.Winner.Code ? null : new
    {
        Diff = Diff(run.Winner.Code, Code),

        // The verdict's figure is before any penalty, so it can follow the ancestors' only where there is none.
        Gain = run.Winner is { Measurement.Quality: var quality } && quality == run.Winner.Fitness
            ? new Change(quality, run.Verdict!.Best.Training)
            : null,
    };

    public bool HasParts => run.Verdict?.Winner.Parts.Count > 0;

    public IEnumerable<object> Parts
    {
        get
        {
            var most = Math.Max(run.Verdict!.Winner.Parts.Max(part => part.Loss) ?? 0, 1e-4);
            return run.Verdict.Winner.Parts.OrderByDescending(part => part.Loss).Select(part => new
            {
                part.Line,
                part.Text,
                part.Removed,
                Loss = part.Loss is { } loss ? $"{loss:0.0000;−0.0000}" : "fails",
                Share = $"{100 * Math.Max(part.Loss ?? 0, 0) / most:F1}",
            });
        }
    }

    public IEnumerable<object> Outcomes => run.Steps.CountBy(step => step.Outcome)
        .OrderBy(outcome => outcome.Key)
        .Select(outcome => new { Outcome = Describe(outcome.Key), Count = $"{outcome.Value:N0}" });

    /// <summary>The serializer escapes every angle bracket, so no text can end the element that holds this.</summary>
    public string StepsJson => JsonSerializer.Serialize(
        new
        {
            StepArchive.StepsPerChunk,
            Rows = run.Steps.Select(step => new object?[]
            {
                step.Step,
                step.Island,
                step.Parent,
                Describe(step.Outcome),
                Rounded((step as Scored)?.Fitness),
                Rounded(run.GainOf(step)),
                step.Idea,
                step.Outcome == Outcome.Failed ? string.Concat(step.Detail.Split('\n')[0].Take(160)) : "",
            }),
        },
        JsonSerializerOptions.Web);

    public IEnumerable<object> Chunks => archive.Chunks(run).Select(chunk => new { Base64 = chunk });

    public string Render() => Page.Render(run.Name, "run.html", this, scripted: true);

    static double? Rounded(double? value) => value is null ? null : Math.Round(value.Value, 6);

    static string Describe(Outcome outcome) => outcome switch
    {
        Outcome.Placed => "Kept",
        Outcome.SameRanking => "Same ranking",
        Outcome.RejectedEarly => "Rejected early",
        _ => outcome.ToString(),
    };

    static IEnumerable<object> Compare(
        string role, IEnumerable<DatasetResult> seeds, IEnumerable<DatasetResult> bests) =>
        seeds.Zip(bests, (seed, best) => new
        {
            seed.Name,
            Role = role,
            Queries = $"{seed.Queries:N0}",
            Changes = new Change[]
            {
                new(seed.Quality, best.Quality), new(seed.Recall100, best.Recall100), new(seed.Ndcg10, best.Ndcg10),
            },
        });

    static IEnumerable<object> Diff(string? before, string after) => before is null
        ? after.TrimEnd().Split('\n').Select(line => new { Text = line, Kind = "" })
        : CodeDiff.Between(before, after, 2).Split('\n').Select(line => new
        {
            Text = line,
            Kind = line switch { ['+', ..] => "added", ['-', ..] => "removed", ['@', ..] => "gap", _ => "" },
        });
}

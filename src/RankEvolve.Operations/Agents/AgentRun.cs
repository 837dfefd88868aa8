using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Prompts;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.Operations.Reports;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Operations.Agents;

/// <summary>A run in which an agent does the searching. Each submission is a stored step. One call at a time.</summary>
sealed class AgentRun
{
    const string Label = "an agent, through MCP";
    const int MostTried = 30, MostBest = 5;

    readonly RunFolder folder;
    readonly Planner planner;
    readonly Stopwatch clock = Stopwatch.StartNew();
    readonly double secondsBefore;

    public AgentRun(RunFolder folder, Experiment experiment)
    {
        (this.folder, Experiment, planner) = (folder, experiment, new Planner(experiment));
        (folder.Store.Proposer, secondsBefore) = (Label, folder.Store.Seconds);
        for (int step = 1, stored = folder.Store.StepCount; step <= stored; step++)
            planner.Place(folder.Store.Step(step)!);
        if (!File.Exists(folder.BestPath))
            folder.WriteBest(experiment.Best.Code);
    }

    public Experiment Experiment { get; }

    /// <summary>A step's program, or the best so far.</summary>
    public Trial Program(int? step) => folder.Store.Step(step ?? Experiment.Best.Step) is { HasCode: true } found
        ? found
        : throw new InputException($"Step {step} has no program. The run has {folder.Store.StepCount} steps.");

    public string Overview(int? step)
    {
        var shown = Program(step);
        var program =
            $"# Step {shown.Step}\n\n{Figures(shown).ToJsonString(AgentServer.Json)}\n\n```csharp\n{shown.Code}```";
        if (step is not null)
            return program;

        var steps = folder.Store.Steps().ToList();
        var briefing = new PromptBuilder(Experiment.Settings, Experiment.Training, Experiment.Seeds)
            .Briefing("agent.md", Experiment.Seeds[shown.Origin]);
        var best = Scored.Ranked(steps.OfType<Scored>().Where(one => one.Competes)).Take(MostBest);
        return $"{briefing}\n\n# The best programs\n\n{List(best)}\n\nThe baseline is step 0.\n\n"
            + $"# The latest steps\n\n{List(steps.TakeLast(MostTried))}\n\n{program}";

        static string List(IEnumerable<Trial> trials) => string.Join('\n', trials.Select(one =>
            $"- step {one.Step}: {one.Idea} => " + (one is Scored scored
                ? $"fitness {scored.Fitness:F4}, merit {scored.Merit:F4}, {one.Size} tokens"
                : one.Detail.Split('\n')[0])));
    }

    /// <param name="submission">The program.</param>
    /// <param name="from">The program that it changes.</param>
    /// <param name="share">Of each collection's training queries, for a step that only probes.</param>
    /// <param name="cancellation">Stops it, and leaves no step.</param>
    public async Task<JsonObject> SubmitAsync(
        Submission submission, Trial from, double? share, CancellationToken cancellation)
    {
        // A program that has no fitness may be mended, and the result then descends from that program's parent.
        var parent = from as Scored ?? Measured(from.Parent);
        JsonObject? sampled = null;
        var trial = parent.Child(Experiment.LastStep + 1, island: 0) with { Idea = submission.Description };
        try
        {
            trial = trial with { Code = submission.ApplyTo(from.Code) };
            if (share is null)
            {
                trial = await Experiment.SubmitAsync(trial, Experiment.LastStep, rival: null, cancellation);
            }
            else
            {
                sampled = await new AgentFigures(Experiment).OnSampleAsync(trial, parent, share.Value, cancellation);
                var detail =
                    $"{((double)sampled["against_parent"]!["gain"]!).Signed()} on a sample, against its parent";
                trial = trial with { Outcome = Outcome.Sampled, Detail = detail, Size = trial.Shape.Size };
            }
        }
        catch (Exception error) when (error is PatchException or RankerFailedException)
        {
            trial = trial with { Detail = error.Message };
        }

        trial = planner.Place(trial);
        Experiment.Keep(trial, secondsBefore + clock.Elapsed.TotalSeconds);
        if (Experiment.Best.Step == trial.Step)
            folder.WriteBest(trial.Code);
        var figures = Figures(trial);
        if (sampled is not null)
            figures["sample"] = sampled;
        return figures;
    }

    public async Task<JsonObject> TuneAsync(int? step, int evaluations, CancellationToken cancellation)
    {
        var start = Measured(step);
        var tuned = await Experiment.Refine(start).TuneAsync(
            evaluations, Seeded.Number(Experiment.Settings.RandomSeed, $"tune {Experiment.LastStep}"), cancellation);
        var constants = tuned.Changes.DistinctBy(change => change.Name).ToDictionary(one => one.Name, one => one.To);
        var idea = new Submission(Constants: constants).Description;
        return constants.Count == 0
            ? new JsonObject { ["detail"] = $"No other values did better in {tuned.Evaluations} evaluations." }
            : await SubmitAsync(new Submission(tuned.Code, Idea: $"tune: {idea}"), start, null, cancellation);
    }

    public async Task<JsonArray> AblateAsync(int? step, int parts, CancellationToken cancellation)
    {
        var worth = await Experiment.Refine(Measured(step))
            .SimplifyAsync(tolerance: double.NegativeInfinity, cancellation, parts);
        return
        [
            .. worth.Parts.Select(part => new JsonObject
            {
                ["line"] = part.Line,
                ["part"] = Miss.Cut(part.Text),
                ["fitness_lost_without"] = AgentFigures.Round(part.Loss),
            }),
        ];
    }

    public async Task<JsonObject> FinishAsync(CancellationToken cancellation)
    {
        var verdict = await Experiment.FinishAsync("agent", cancellation);
        folder.WriteWinner(verdict.Winner.Code, Experiment.Judgments);
        WriteReport();
        var json = ResultJson.Of(new RunResult(verdict, folder));
        json["report"] = folder[RunFolder.ReportFile];
        json["best"]!["chosen"] = "On the validation queries, where another program may lead than in training.";
        RoundFigures(json);
        return json;
    }

    public void WriteReport() => WholeFile.Write(
        folder[RunFolder.ReportFile],
        new RunPage(new RunSnapshot(folder.Path, folder.Store, underWay: false), new StepArchive()).Render());

    static void RoundFigures(JsonNode? json)
    {
        if (json is JsonValue value && value.TryGetValue(out double figure))
            json.ReplaceWith(double.Parse($"{figure:G4}", CultureInfo.CurrentCulture));
        foreach (var child in (json as JsonObject)?.Select(one => one.Value).ToList() ?? [.. json as JsonArray ?? []])
            RoundFigures(child);
    }

    Scored Measured(int? step) => Program(step) is Scored program
        ? program
        : throw new InputException($"Step {step} has no fitness. Submit it on all training queries first.");

    JsonObject Figures(Trial trial) =>
        new AgentFigures(Experiment).Of(trial, trial.Parent is null ? null : Measured(trial.Parent));
}

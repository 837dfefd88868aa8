using RankEvolve.Evaluation;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.Operations.Reports;

/// <summary>A run's steps as they were at one moment, though the run may go on.</summary>
sealed class RunSnapshot
{
    readonly Dictionary<int, Scored> byNumber;

    public RunSnapshot(string folder, RunStore store, bool underWay)
    {
        Name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)));
        (Store, Settings, UnderWay) = (store, store.Settings, underWay);
        Steps = [.. store.Steps()];
        if (Steps is not [{ Step: 0 }, ..])
            throw new InputException($"{folder} has nothing to show yet: its seed has not been measured.");
        Programs = [.. Steps.OfType<Scored>()];
        byNumber = Programs.ToDictionary(step => step.Step);
        StepCount = Math.Max(Steps[^1].Step, 0);
        Verdict = !underWay && store.Verdict is { } verdict && verdict.Steps >= StepCount ? verdict : null;
        int?[] named = [0, .. Steps.Select(step => step.Parent), Verdict?.Winner.Step, Verdict?.Winner.Start];
        if (named.FirstOrDefault(step => step is { } number && !byNumber.ContainsKey(number)) is { } lost)
            throw new InputException($"{Path.Combine(folder, RunStore.FileName)} is damaged: it lacks step {lost}.");

        List<Scored> records = [Seed];
        foreach (var step in Programs.Where(step => step.Competes))
        {
            if (step.Fitness > records[^1].Fitness)
                records.Add(step);
        }
        Records = records;
        var starts = store.Starts;
        Starts = [.. Programs.TakeWhile(step => step.Step <= 0).Where(seed => starts?.Contains(seed.Step) ?? true)];
        Front = ParetoFront.Of(Steps);
    }

    /// <summary>The last segment of its folder, so that a report can be shared without giving away a path.</summary>
    public string Name { get; set; }

    public RunStore Store { get; }

    public RunSettings Settings { get; }

    public bool UnderWay { get; }

    /// <summary>The seeds, and then every finished step.</summary>
    public IReadOnlyList<Trial> Steps { get; }

    /// <summary>Those of them that were scored.</summary>
    public IReadOnlyList<Scored> Programs { get; }

    public int StepCount { get; }

    /// <summary>Null unless the run has finished, and has taken no step since.</summary>
    public Verdict? Verdict { get; }

    /// <summary>The first seed, and each step that was fitter than all before it.</summary>
    public IReadOnlyList<Scored> Records { get; }

    public IReadOnlyList<Scored> Front { get; }

    public Scored Seed => Programs[0];

    /// <summary>The step that the verdict chose, or else the fittest so far.</summary>
    public Scored Winner => Verdict is null ? Records[^1] : byNumber[Verdict.Winner.Step];

    /// <summary>The seeds that the search went on from.</summary>
    public IReadOnlyList<Scored> Starts { get; }

    public string Proposer => Verdict?.Proposer ?? Store.Proposer ?? string.Join(", ", Settings.Model.Mix
        .Where(choice => choice.Weight > 0)
        .Select(choice => ModelName.Parse(choice.Name).Provider == Provider.Offline
            ? new OfflineProposer().Label
            : choice.Name));

    public Scored? ParentOf(Trial step) => step.Parent is { } parent ? byNumber[parent] : null;

    /// <summary>Fitness gained over the parent, if both ran.</summary>
    public double? GainOf(Trial step) => (step as Scored)?.Fitness - ParentOf(step)?.Fitness;

    public static double MsPerQuery(Scored step) =>
        step.Measurement.QueryMs / step.Measurement.Datasets.Sum(dataset => dataset.Queries);

    public static double Recall(Scored step) => step.Measurement.Datasets.Average(dataset => dataset.Recall100);

    public static double Ndcg(Scored step) => step.Measurement.Datasets.Average(dataset => dataset.Ndcg10);
}

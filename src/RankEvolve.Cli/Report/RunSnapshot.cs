using RankEvolve.Evaluation;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Cli.Report;

/// <summary>A run's steps as they were at one moment, though the run may go on.</summary>
sealed class RunSnapshot
{
    readonly Dictionary<int, StepRecord> byNumber;

    public RunSnapshot(string folder, RunStore store, bool underWay)
    {
        Name = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)));
        (Store, Settings, UnderWay) = (store, store.Settings, underWay);
        Steps = [.. store.Steps()];
        if (Steps is not [{ Step: 0 }, ..])
            throw new InputException($"{folder} has nothing to show yet: its seed has not been measured.");
        byNumber = Steps.ToDictionary(step => step.Step);
        StepCount = Math.Max(Steps[^1].Step, 0);
        Verdict = !underWay && store.Verdict is { } verdict && verdict.Steps >= StepCount ? verdict : null;

        List<StepRecord> records = [Seed];
        foreach (var step in Steps.Where(step => step.Outcome is Outcome.Seed or Outcome.Placed or Outcome.Outranked))
        {
            if (step.Fitness > records[^1].Fitness)
                records.Add(step);
        }
        Records = records;
        Front = ParetoFront.Of(Steps);
    }

    /// <summary>The last segment of its folder, so that a report can be shared without giving away a path.</summary>
    public string Name { get; set; }

    public RunStore Store { get; }

    public RunSettings Settings { get; }

    public bool UnderWay { get; }

    /// <summary>The seeds, and then every finished step.</summary>
    public IReadOnlyList<StepRecord> Steps { get; }

    public int StepCount { get; }

    /// <summary>Null unless the run has finished, and has taken no step since.</summary>
    public Verdict? Verdict { get; }

    /// <summary>The first seed, and each step that was fitter than all before it.</summary>
    public IReadOnlyList<StepRecord> Records { get; }

    public IReadOnlyList<StepRecord> Front { get; }

    public StepRecord Seed => Steps[0];

    /// <summary>The step that the verdict chose, or else the fittest so far.</summary>
    public StepRecord Winner => Verdict switch
    {
        null => Records[^1],
        { Step: > 0 } => byNumber[Verdict.Step],
        _ => Records.Last(step => step.Step <= 0),
    };

    public string Proposer => Verdict?.Proposer ?? string.Join(", ", Settings.Model.Mix
        .Where(choice => choice.Weight > 0)
        .Select(choice => ModelName.Parse(choice.Name).Provider == Provider.Offline
            ? new OfflineProposer().Label
            : choice.Name));

    public StepRecord? ParentOf(StepRecord step) => step.Parent is { } parent ? byNumber[parent] : null;

    /// <summary>Fitness gained over the parent, if both ran.</summary>
    public double? GainOf(StepRecord step) => step.Fitness - ParentOf(step)?.Fitness;

    public static double MsPerQuery(StepRecord step) =>
        step.Measurement!.QueryMs / step.Measurement.Datasets.Sum(dataset => dataset.Queries);

    public static double Recall(StepRecord step) => step.Measurement!.Datasets.Average(dataset => dataset.Recall100);

    public static double Ndcg(StepRecord step) => step.Measurement!.Datasets.Average(dataset => dataset.Ndcg10);
}

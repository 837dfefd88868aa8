using System.Text.Json.Serialization;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Operations.Reports;

/// <summary>How a run ended, under the names that scripts rely on.</summary>
sealed class RunResult(Verdict verdict, RunFolder folder)
{
    public int Steps => verdict.Steps;

    public string StoppedBy => verdict.StoppedBy;

    public string Proposer => verdict.Proposer;

    public StrategyName Strategy => folder.Store.Settings.Search.Strategy ?? StrategyName.Climb;

    public int? Folds => verdict.Folds;

    public ProgramResult Seed => new(verdict.Seed);

    public StartResult Start => new(verdict);

    public WinnerResult Best => new(verdict, folder.BestPath);

    public HeldOutResult? HeldOut => verdict is { Gains: [], Failed: [] } ? null : new(verdict);

    public LearningResult? Learning => verdict.Learned is { } learned ? new(learned, folder.JudgmentsPath) : null;

    public string Verdict => verdict.Statement();

    public IEnumerable<Notice> Notices => verdict.AllNotices();

    public long InputTokens => folder.Store.Usage.InputTokens;

    public long OutputTokens => folder.Store.Usage.OutputTokens;

    public double Cost => folder.Store.Usage.Cost;

    public double ElapsedMs => 1000 * folder.Store.SecondsInAll;

    public string Folder => folder.Path;
}

class ProgramResult(FinalFigures figures)
{
    public double Fitness => figures.Fitness;

    public double TrainingFitness => figures.Training;

    public double? ValidationFitness => figures.Validation;

    public double? HeldOutFitness => figures.HeldOut;

    [JsonPropertyName("judged@10")]
    public double? Judged => figures.Judged;

    public double MsPerQuery => figures.MsPerQuery;

    public int Size => figures.Size;
}

sealed class StartResult(Verdict verdict) : ProgramResult(verdict.Start ?? verdict.Seed)
{
    public string Name => verdict.StartName;
}

sealed class WinnerResult(Verdict verdict, string path) : ProgramResult(verdict.Best)
{
    /// <summary>0 for any start.</summary>
    public int Step => Math.Max(verdict.Winner.Step, 0);

    public bool Unchanged => verdict.IsUnchanged;

    public string Path => path;
}

sealed class LearningResult(Learned learned, string path)
{
    public int Queries => learned.Queries;

    public string Path => path;

    public IEnumerable<PieceWorth> Pieces => learned.Pieces;
}

/// <summary>The winner against one rival. It is empty if every held-out dataset failed.</summary>
class ComparisonResult(Gain? gain)
{
    public string? Against => gain?.Against;

    public RivalRole? Role => gain?.Role;

    public int Queries => gain?.Test.Count ?? 0;

    public double? Gain => gain?.Test.MeanDifference;

    public double? Low => gain?.Test.Low;

    public double? High => gain?.Test.High;

    public double? P => gain?.Test.P;

    public bool IsGain => gain?.IsGain ?? false;

    /// <summary>On the queries whose relevant documents no learned query has.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ComparisonResult? OnNewDocuments =>
        gain?.OnNewDocuments is { } test ? new(gain with { Test = test, OnNewDocuments = null }) : null;

    public static ComparisonResult Of(Gain gain) => new(gain);
}

/// <summary>Its own figures are against the first seed.</summary>
sealed class HeldOutResult(Verdict verdict) : ComparisonResult(verdict.Gains is [var first, ..] ? first : null)
{
    /// <summary>Against the best thing that the user already had.</summary>
    public ComparisonResult Main => new(verdict.MainGain);

    /// <summary>With a site's wider request after each short list, against the site as it is.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ComparisonResult? Wider => verdict.Wider is { } wider ? new(wider.Gain) : null;

    public IEnumerable<ComparisonResult> Comparisons => verdict.Gains.Select(Of);

    public IEnumerable<DatasetFailure> Failed => verdict.Failed;
}

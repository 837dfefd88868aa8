namespace RankEvolve.Evaluation;

/// <summary>The conventions under which a ranker is scored.</summary>
public enum Protocol
{
    /// <summary>The field's conventions: Lucene's analyzers, graded gains, each benchmark's exclusions.</summary>
    Standard,

    /// <summary>The conventions behind the figures of the RankEvolve paper.</summary>
    Paper,
}

using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>How one ranker did on one dataset.</summary>
/// <param name="Dataset">The dataset.</param>
/// <param name="Values">Each metric's value for each query, the dataset's parts one after another.</param>
/// <param name="IndexMs">The time that the ranker took to prepare the corpora.</param>
/// <param name="QueryMs">The time that it took for all queries.</param>
sealed record DatasetScores(Dataset Dataset, IReadOnlyDictionary<Metric, double[]> Values, double IndexMs, double QueryMs)
{
    public int Queries => Dataset.Parts.Sum(part => part.Queries.Count);

    public double MsPerDocument => IndexMs / Dataset.Parts.Sum(part => (double)part.Index.Count);

    public double MsPerQuery => QueryMs / Queries;

    /// <summary>Each query's share of the dataset's figure, which is the mean of its parts' means.</summary>
    public IEnumerable<double> Shares =>
        Dataset.Parts.SelectMany(part => part.Queries.Select(_ => 1.0 / part.Queries.Count / Dataset.Parts.Count));

    public double Mean(Metric metric) => Values[metric].Zip(Shares, (value, share) => value * share).Sum();
}

/// <summary>How one ranker did on each dataset.</summary>
sealed record RankerScores(string Name, IReadOnlyList<DatasetScores> Datasets);

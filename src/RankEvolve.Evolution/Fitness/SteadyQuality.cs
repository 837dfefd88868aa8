using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Fitness;

/// <summary>
/// Quality as selection sees it, with less luck in it. A search finds whatever luck there is, and the most lies in
/// small datasets and in documents that stand just at recall's cutoff.
/// </summary>
sealed class SteadyQuality(Objective objective, SearchSettings settings)
{
    readonly Objective steady = settings.Smoothing ? objective.Smoothed() : objective;

    /// <summary>Each query's share, in the order of the datasets' parts.</summary>
    public double[] QueryWeights(IEnumerable<Dataset> datasets) =>
    [
        .. from dataset in datasets
           let pooled = Pooled(dataset)
           from weight in Objective.QueryWeights([dataset])
           select weight * pooled,
    ];

    public double[] PerQuery(IEnumerable<DatasetScore> scores) => steady.PerQuery(scores);

    public double Of(IReadOnlyList<DatasetScore> scores) =>
        scores.Sum(score => score.Dataset.Weight * Pooled(score.Dataset) * steady.Quality(score))
        / scores.Sum(score => score.Dataset.Weight * Pooled(score.Dataset));

    double Pooled(Dataset dataset) => Math.Pow(dataset.Parts.Sum(part => part.Queries.Count), settings.Pooling);
}

using RankEvolve.Cluster.Messages;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Cluster.Coordinator;

/// <summary>Divides a dataset's queries among workers, and joins their rankings.</summary>
static class Slicing
{
    // Each slice runs the ranker's constructor and computes impacts again, which few queries do not repay.
    const int FewestQueries = 200;

    /// <param name="queries">How many the dataset has.</param>
    /// <param name="share">Its part of all the work on this ranker, from 0 to 1.</param>
    /// <param name="workers">How many could take it.</param>
    public static Slice[] Split(int queries, double share, int workers)
    {
        var count = Math.Max(1, Math.Min((int)Math.Round(share * workers), queries / FewestQueries));
        return [.. Enumerable.Range(0, count).Select(i => new Slice(Start(i), Start(i + 1) - Start(i)))];

        int Start(int slice) => (int)((long)queries * slice / count);
    }

    /// <summary>The times are those of one machine, which would have run the constructor once.</summary>
    public static Rankings Join(IReadOnlyList<Rankings> slices) => new(
        [.. slices.SelectMany(slice => slice.Hits)],
        slices.Average(slice => slice.IndexMs),
        slices.Sum(slice => slice.QueryMs));
}

using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Experiments;

/// <summary>What a site shows that follows a short list of hits with those of its wider request.</summary>
static class WiderSearch
{
    public static bool FindsMore(JudgedQuery query) => HitsOf(query).Length > 0;

    /// <summary>The same queries, with the wider request in the place of the user's own.</summary>
    public static Dataset Asked(Dataset dataset) => dataset with
    {
        Parts = [.. dataset.Parts.Select(part => part with { Queries = [.. part.Queries.Select(Asked)] })],
    };

    public static DatasetScore Joined(DatasetScore first, DatasetScore more) =>
        first with { Parts = [.. first.Parts.Zip(more.Parts, Joined)] };

    static PartScore Joined(PartScore first, PartScore more)
    {
        var hits = first.Rankings.Hits.Zip(more.Rankings.Hits, (own, added) => own.UnionBy(added, hit => hit.Doc));
        return new(first.Collection, first.Rankings with { Hits = [.. hits.Select(list => list.ToArray())] });
    }

    static JudgedQuery Asked(JudgedQuery query)
    {
        var signals = new Dictionary<string, ScoredDoc[]> { [Production.Signal] = HitsOf(query) };
        return query.With(query.Evidence with { Signals = signals });
    }

    static ScoredDoc[] HitsOf(JudgedQuery query) =>
        query.Evidence.Signals.GetValueOrDefault(Production.WiderSignal, []);
}

using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Evolution.Experiments;

sealed record Rival(RankerChoice Ranker, RivalRole Role);

/// <summary>A winner, its rivals, and queries that it was not chosen on. With folds there is one for each.</summary>
sealed record Round(IReadOnlyList<Dataset> HeldOut, RankerSource Winner, IReadOnlyList<Rival> Rivals);

/// <summary>
/// What the winners and their rivals did on the held-out queries, joined over the rounds. This is the only code that
/// ranks those queries. By the time it runs, the winners are fixed.
/// </summary>
/// <param name="Winner">On the datasets on which no ranker failed.</param>
/// <param name="Rivals">In the order of a round's rivals.</param>
/// <param name="Failed">The other datasets.</param>
sealed record HeldOutScores(
    IReadOnlyList<DatasetScore> Winner, IReadOnlyList<RankerScores> Rivals, IReadOnlyList<DatasetFailure> Failed)
{
    /// <summary>The queries none of whose relevant documents a learned query has. Null if none could learn.</summary>
    public HashSet<JudgedQuery>? OnNewDocuments { get; private init; }

    /// <summary>The winner's, with a site's wider request after each short list. Null if that finds nothing.</summary>
    public IReadOnlyList<DatasetScore>? Widened { get; private init; }

    public static async Task<HeldOutScores> OfAsync(
        IReadOnlyList<Round> rounds, FinalScorer final, CancellationToken cancellation)
    {
        var rivalCount = rounds[0].Rivals.Count;
        var heldOut = rounds.SelectMany(round => round.HeldOut).ToList();
        var widens = rounds[0].Rivals[0].Role == RivalRole.Production
            && QuerySplit.Queries(heldOut).Exists(WiderSearch.FindsMore);

        // A row has the winner, each rival, and last the winner with any wider request.
        List<DatasetScore[]> rows = [];
        List<DatasetFailure> failed = [];
        foreach (var round in rounds)
        {
            RankerChoice[] rankers = [FinalScorer.Choice(round.Winner), .. round.Rivals.Select(rival => rival.Ranker)];
            foreach (var dataset in round.HeldOut)
            {
                try
                {
                    var row = await RankAsync(rankers, dataset, final, cancellation);
                    var more = widens
                        ? await final.RankAsync(rankers[0], [WiderSearch.Asked(dataset)], cancellation)
                        : [];
                    rows.Add([.. row, .. more.Select(score => WiderSearch.Joined(row[0], score))]);
                }
                catch (RankerFailedException failure)
                {
                    failed.Add(new DatasetFailure(dataset.Name, failure.Message));
                }
            }
        }

        rows.RemoveAll(row => failed.Exists(failure => failure.Dataset == row[0].Dataset.Name));
        var rivals = Enumerable.Range(0, rivalCount).Select(at => new RankerScores(NameOf(at), Column(at + 1)));
        return new(Column(0), [.. rivals], [.. failed.DistinctBy(failure => failure.Dataset)])
        {
            OnNewDocuments = Learning.IsIn(heldOut) ? [.. heldOut.SelectMany(AboutNewDocuments)] : null,
            Widened = widens && rows.Count > 0 ? Column(rivalCount + 1) : null,
        };

        // Folds may start from different rankers.
        string NameOf(int rival) =>
            string.Join(" or ", rounds.Select(round => round.Rivals[rival].Ranker.Name).Distinct());

        List<DatasetScore> Column(int ranker) =>
            [.. rows.Select(row => row[ranker]).GroupBy(score => score.Dataset.Name).Select(Joined)];
    }

    static IEnumerable<JudgedQuery> AboutNewDocuments(Dataset dataset) =>
        from part in dataset.Parts
        let known = part.Learned.SelectMany(query => query.Relevant).ToHashSet()
        from query in part.Queries
        where query.Relevant.Count > 0 && !query.Relevant.Any(known.Contains)
        select query;

    static async Task<DatasetScore[]> RankAsync(
        RankerChoice[] rankers, Dataset dataset, FinalScorer final, CancellationToken cancellation)
    {
        var scores = new DatasetScore[rankers.Length];
        foreach (var (at, ranker) in rankers.Index())
            scores[at] = (await final.RankAsync(ranker, [dataset], cancellation))[0];
        return scores;
    }

    static DatasetScore Joined(IEnumerable<DatasetScore> folds)
    {
        var parts = folds.SelectMany(score => score.Parts).GroupBy(part => part.Collection.Name).Select(PartScore.Join);
        List<PartScore> joined = [.. parts];
        return new(folds.First().Dataset with { Parts = [.. joined.Select(part => part.Collection)] }, joined);
    }
}

using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>
/// Whether new queries are about other documents than the judged ones, which no split of the judged ones can show. A
/// query's support is how well the judged fields of BM25's top 10 match it, from 0 to 1. It needs no judgments.
/// </summary>
/// <param name="Learned">The mean support of the learned queries, each without its own group's judgments.</param>
/// <param name="Traffic">That of the new queries.</param>
/// <param name="Z">The difference in standard errors. It is negative where new queries have less.</param>
/// <param name="Queries">How many different new queries were read.</param>
sealed record TrafficShift(double Learned, double Traffic, double Z, int Queries)
{
    const int FewestQueries = 20, MostQueries = 2000, Depth = 10;
    const float K1 = 1.2f, B = 0.75f;

    /// <summary>Whether what helps the judged queries is likely to mislead the new ones.</summary>
    public bool IsAboutOtherDocuments => Z < -3;

    /// <summary>Null if either side has too few different queries to tell.</summary>
    public static TrafficShift? Of(TestCollection part, IEnumerable<string> traffic)
    {
        // A learned query has the support that the search measures it with, so none from its near-copies.
        var queries = part.Learned.Concat(traffic.Select(text => new JudgedQuery(text, text, [], []))).ToList();
        var labels = QueryGroups.Label(queries.ConvertAll(query => (part.Index, query)));
        var places = Enumerable.Range(0, queries.Count).ToArray();
        var (learned, unjudged) = (Sample(places[..part.Learned.Count]), Sample(places[part.Learned.Count..]));
        if (learned.Length < FewestQueries || unjudged.Length < FewestQueries)
            return null;

        var groups = places[..part.Learned.Count].ToLookup(place => labels[place]);
        var judgments = part.Index.IndexJudgments(Learning.Graded(part.Learned));
        var firstPass = part.Index.Use(corpus => new FirstPass(corpus));
        var (before, after) = (Array.ConvertAll(learned, SupportOf), Array.ConvertAll(unjudged, SupportOf));
        var error = Math.Sqrt(VarianceOfMean(before) + VarianceOfMean(after));
        var z = (after.Average() - before.Average()) / Math.Max(error, 1e-9);
        return new TrafficShift(before.Average(), after.Average(), z, unjudged.Length);

        // Repeats are no further evidence.
        int[] Sample(int[] side)
        {
            int[] distinct = [.. side.DistinctBy(place => labels[place])];
            new Random(1).Shuffle(distinct);
            return [.. distinct.Take(MostQueries)];
        }

        double SupportOf(int place)
        {
            var query = part.Index.Parse(queries[place].Text, new(() => new(judgments, [.. groups[labels[place]]])));
            return Support(query, firstPass.Rank(query, excluded: [], Depth));
        }
    }

    static double Support(Query query, ScoredDoc[] top)
    {
        var (matched, possible) = (0.0, 0.0);
        foreach (var text in query.Words.Distinct())
        {
            var word = query.Judged.Find(text);
            var idf = Math.Log((query.Judged.Count + 1) / ((word?.Queries ?? 0) + 0.5));
            var postings = (word?.Documents ?? []).Where(posting => Array.Exists(top, hit => hit.Doc == posting.Doc));
            matched += idf * postings.Sum(posting => posting.Score / (posting.Score + K1));
            possible += idf * Depth;
        }
        return possible == 0 ? 0 : matched / possible;
    }

    static double VarianceOfMean(double[] values)
    {
        var mean = values.Average();
        return values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1) / values.Length;
    }

    sealed class FirstPass(Corpus corpus) : Ranker
    {
        readonly Impacts impacts = corpus.Words.Impacts((term, tf, doc) =>
        {
            var idf = MathF.Log(1 + (corpus.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f));
            return idf * tf / (tf + K1 * (1 - B + B * corpus.Words.Length(doc) / corpus.Words.AverageLength));
        });

        public override void Score(Query query, Scores scores)
        {
            foreach (var term in corpus.Words.Terms(query))
                scores.Add(impacts, term, term.Count);
        }
    }
}

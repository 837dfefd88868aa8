using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evolution.Fitness;

/// <summary>
/// A relevant document that a query did not retrieve, and the words that the two do and do not share.
/// </summary>
sealed record Miss(
    string Dataset, string Query, string Document, string Shared, string OnlyInQuery, string OnlyInDocument)
{
    const int LongestText = 200;
    const int MostWords = 10;

    /// <summary>A few misses, from the datasets in turn. Other rankings show other queries.</summary>
    public static IReadOnlyList<Miss> Find(
        IReadOnlyList<DatasetScore> scores, Objective objective, int count, Random random)
    {
        var parts = random.Sample(scores.SelectMany(score => score.Parts), count);
        return
        [
            .. parts.SelectMany(part => Of(part, objective, random).Take(count).Index())
                .OrderBy(miss => miss.Index)
                .Take(count)
                .Select(miss => Describe(miss.Item.Collection, miss.Item.Query, miss.Item.Doc)),
        ];
    }

    static IEnumerable<(TestCollection Collection, JudgedQuery Query, int Doc)> Of(
        PartScore part, Objective objective, Random random)
    {
        var quality = objective.PerQuery(part);
        var mean = quality.Average();
        foreach (var i in random.Sample(
            Enumerable.Range(0, quality.Length).Where(i => quality[i] <= mean), quality.Length))
        {
            var query = part.Collection.Queries[i];
            var missed = query.Relevant.Except(part.Rankings.Hits[i].Select(hit => hit.Doc)).Except(query.Excluded);
            if (random.Sample(missed, 1) is [var doc])
                yield return (part.Collection, query, doc);
        }
    }

    static Miss Describe(TestCollection collection, JudgedQuery query, int doc)
    {
        var data = collection.Index.Data;
        var asked = collection.Index.Parse(query.Text).Words.Distinct().ToList();
        var written = data.Words[doc].ToArray()
            .CountBy(word => word)
            .OrderByDescending(word => word.Value * Math.Log((double)data.Ids.Count / data.Postings[word.Key].Df))
            .Select(word => data.Vocabulary[word.Key].ToString())
            .ToList();
        return new Miss(
            collection.Name, Cut(query.Text), Cut(collection.Index.Text(doc)),
            List(asked.Intersect(written)), List(asked.Except(written)), List(written.Except(asked)));
    }

    static string List(IEnumerable<string> words) => Cut(string.Join(' ', words.Take(MostWords)));

    static string Cut(string text) =>
        text.Length <= LongestText
            ? text
            : text[..(char.IsLowSurrogate(text[LongestText]) ? LongestText - 1 : LongestText)] + "…";
}

namespace RankEvolve.Tests.Judgments;

/// <summary>
/// A dataset in which people ask in words that no document has. Each topic has one article and a nickname, so only
/// other queries' judgments lead from a query to its answer.
/// </summary>
static class HelpDesk
{
    public const int Topics = 40, AskedEach = 6;

    // Each query has a word of its own article, which many others have too.
    const int Documents = 600, Themes = 4;

    public static string Write(TempFolder folder, bool withTestSplit = false)
    {
        var random = new Random(3);
        var documents = Enumerable.Range(0, Documents)
            .Select(doc => $"d{doc},theme{doc % Themes}x {Words(random, 12)} {Chatter(random, 25)}");
        folder.Write("desk/corpus.csv", string.Join('\n', documents.Prepend("id,text")));

        var all = Enumerable.Range(0, Topics * AskedEach).ToList();
        var queries = all.Select(query => $"q{query},{Query(query % Topics, random)}");
        folder.Write("desk/queries.csv", string.Join('\n', queries.Prepend("id,text")));
        var splits = all.ToLookup(query => withTestSplit && query >= Topics ? "train" : "test");
        foreach (var split in splits)
            folder.Write(
                $"desk/qrels/{split.Key}.tsv", string.Join('\n', split.Select(q => $"q{q}\td{q % Topics}\t1")));
        return folder["desk"];
    }

    public static string Query(int topic, Random random) => $"nick{topic}x theme{topic % Themes}x {Chatter(random, 4)}";

    /// <summary>A query for an article that no judged query is about.</summary>
    public static string OtherQuery(Random random) => $"{Words(random, 3)} {Chatter(random, 4)}";

    static string Words(Random random, int count) =>
        string.Join(' ', Enumerable.Range(0, count).Select(_ => $"w{random.Next(3000)}x"));

    // Common words, which keep the queries of a topic from being near-copies.
    static string Chatter(Random random, int count) =>
        string.Join(' ', Enumerable.Range(0, count).Select(_ => $"c{random.Next(30)}x"));
}

namespace RankEvolve.Tests.Retrieval;

/// <summary>Documents of made-up words that no analyzer changes, a few of them very frequent.</summary>
sealed class RandomCorpus
{
    public RandomCorpus(int seed, int documents)
    {
        var random = new Random(seed);
        Documents = [.. Enumerable.Range(0, documents).Select(i => new Document(
            $"{(i % 7 == 0 ? "é" : "")}{i}", Text(random, random.Next(20) == 0 ? 150 : random.Next(12)),
            Text(random, random.Next(3))))];
        Queries =
            [.. Enumerable.Range(0, 12).Select(i => Text(random, 1 + i % 6) + (i % 3 == 0 ? " unheard w1x" : ""))];
        Index = SearchIndex.Analyze(Documents, Analyzer.ForLanguage("none"), threads: 2);
        Tokens = new string[documents][];
        foreach (var document in Documents)
            Tokens[Index.Find(document.Id)] = Split($"{document.Title} {document.Text}");
    }

    public Document[] Documents { get; }

    public string[] Queries { get; }

    public SearchIndex Index { get; }

    /// <summary>Each document's words, by document number.</summary>
    public string[][] Tokens { get; }

    public static string[] Split(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    static string Text(Random random, int words) =>
        string.Join(' ', Enumerable.Range(0, words)
            .Select(_ => $"w{(int)Math.Pow(2000, Math.Pow(random.NextDouble(), 1.5))}x"));
}

sealed class LambdaRanker(Action<Query, Scores> score) : Ranker
{
    public override void Score(Query query, Scores scores) => score(query, scores);
}

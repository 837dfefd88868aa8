using System.Text;

namespace RankEvolve.Benchmarks;

/// <summary>A dataset of MS MARCO's shape: documents of 40 words, drawn from a million by Zipf's law.</summary>
static class ZipfCorpus
{
    public const int Queries = 100;

    const int Vocabulary = 1_000_000;
    const int WordsPerDocument = 40;

    /// <summary>
    /// Writes the corpus with two splits: test has queries of five words of a document, rare has rare words.
    /// </summary>
    public static void Write(string folder, int documents)
    {
        var random = new Random(1);
        var words = Enumerable.Range(0, Vocabulary).Select(rank => Word(random, rank)).ToArray();
        Directory.CreateDirectory(Path.Combine(folder, "qrels"));
        using var corpus =
            new StreamWriter(Path.Combine(folder, "corpus.jsonl"), false, new UTF8Encoding(false), 1 << 20);
        using var queries = new StreamWriter(Path.Combine(folder, "queries.jsonl"));
        using var test = new StreamWriter(Path.Combine(folder, "qrels", "test.tsv"));
        using var rare = new StreamWriter(Path.Combine(folder, "qrels", "rare.tsv"));

        var ranks = new int[WordsPerDocument];
        for (var doc = 0; doc < documents; doc++)
        {
            for (var i = 0; i < ranks.Length; i++)
                ranks[i] = (int)Math.Pow(Vocabulary, random.NextDouble()) - 1;
            corpus.WriteLine(Line($"{doc}", ranks));
            if (doc >= Queries)
                continue;
            queries.WriteLine(Line($"q{doc}", ranks[..5]));
            queries.WriteLine(Line($"r{doc}", ranks.OrderDescending().Take(3)));
            test.WriteLine($"q{doc}\t{doc}\t1");
            rare.WriteLine($"r{doc}\t{doc}\t1");
        }

        string Line(string id, IEnumerable<int> text) =>
            $$"""{"_id": "{{id}}", "text": "{{string.Join(' ', text.Select(rank => words[rank]))}}"}""";
    }

    // Syllables make 3-grams recur as they do in a language, and frequent words are the shorter ones.
    static string Word(Random random, int rank) => string.Concat(
        Enumerable.Range(0, rank < 1000 ? 2 : rank < 50_000 ? 3 : 4)
            .Select(_ => $"{"bcdfghjklmnprstvz"[random.Next(17)]}{"aeiou"[random.Next(5)]}"));
}

namespace RankEvolve.Benchmarks;

/// <summary>
/// A small dataset whose judgments are drawn at random, so that no ranker is truly better than another.
/// </summary>
static class RandomJudgments
{
    const int Documents = 300, Vocabulary = 200, Questions = 160, CopiesOfEach = 4;

    /// <summary>
    /// Near-copies add a word to a question and keep its judgments. Every other word is in no document.
    /// </summary>
    public static void Write(string folder, int seed, bool withNearCopies)
    {
        var random = new Random(seed);
        var documents = Enumerable.Range(0, Documents).Select(doc => $"d{doc},{Words(random.Next(10, 60))}");
        Directory.CreateDirectory(folder);
        File.WriteAllLines(Path.Combine(folder, "documents.csv"), documents.Prepend("id,text"));

        List<string> judgments = ["query_text,doc_id,grade"];
        foreach (var question in Enumerable.Range(0, Questions).Select(_ => Words(4)).Distinct())
        {
            var relevant = random.GetItems([.. Enumerable.Range(0, Documents)], 3).Distinct().ToList();
            var copies = Enumerable.Range(0, withNearCopies ? CopiesOfEach : 0)
                .Select(copy => $"{question} {(copy % 2 == 0 ? $"{2030 + copy}" : Words(1))}");
            foreach (var query in copies.Prepend(question).Distinct())
                judgments.AddRange(relevant.Select(doc => $"{query},d{doc},1"));
        }
        File.WriteAllLines(Path.Combine(folder, "judgments.csv"), judgments);

        string Words(int count) =>
            string.Join(' ', Enumerable.Range(0, count).Select(_ => $"w{random.Next(Vocabulary)}x"));
    }
}

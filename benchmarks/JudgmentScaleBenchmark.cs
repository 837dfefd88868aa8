using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Benchmarks;

/// <summary>
/// What learning costs as the judged queries grow in number. Each is a few words of a real document, which is its
/// answer.
/// </summary>
static class JudgmentScaleBenchmark
{
    const int Asked = 500, WordsOfAQuery = 6;
    const double MostSlowdown = 2;

    static readonly int[] Sizes = [12_500, 25_000, 50_000, 100_000];

    /// <summary>Whether a query costs at most twice rankevolve-2's at the largest size.</summary>
    public static async Task<bool> RunAsync(string documentsPath)
    {
        var loader = new DatasetLoader(Protocol.Standard, "english", Environment.ProcessorCount, _ => { });
        var corpus = await loader.OpenCorpusAsync(new() { Source = documentsPath }, default);
        var (index, random) = (corpus.Index, new Random(1));
        var documents = corpus.Documents.Select(one => (one.Id, Words: one.Text.Split(' '))).ToArray();
        var asked = Enumerable.Range(0, Asked).Select(_ => Draw().Query).ToList();
        using var plain = Load("rankevolve-2");
        using var learned = Load("rankevolve-learned");
        var withoutLearning = index.Use(plain.Create);
        Seconds(index.Use(learned.Create, new JudgmentSet(asked.Select(_ => Draw()))));

        Console.WriteLine("| Judged queries | Seconds to learn | MB kept | ms a query | Against rankevolve-2 |");
        Console.WriteLine("|--:|--:|--:|--:|--:|");
        var slowdown = 0.0;
        foreach (var size in Sizes)
        {
            var judgments = new JudgmentSet(Enumerable.Range(0, size).Select(_ => Draw()));
            var bytesBefore = GC.GetTotalMemory(forceFullCollection: true);
            Searcher? searcher = null;
            var learning = Timing.Cpu(() => (searcher = index.Use(learned.Create, judgments)).Search(asked[0]));
            var times = Timing.Race(() => Seconds(withoutLearning), () => Seconds(searcher!));
            var kept = GC.GetTotalMemory(forceFullCollection: true) - bytesBefore;
            GC.KeepAlive((searcher, judgments));
            slowdown = times[1] / times[0];
            Console.WriteLine(
                $"| {size:N0} | {learning:F2} | {kept / 1e6:F0} | {1000 * times[1] / Asked:F2} | × {slowdown:F2} |");
        }
        return slowdown <= MostSlowdown;

        Judgment Draw()
        {
            var (id, words) = documents[random.Next(documents.Length)];
            return new Judgment(string.Join(' ', random.GetItems(words, WordsOfAQuery)), id);
        }

        double Seconds(Searcher searcher) => Timing.Cpu(() => asked.ForEach(query => searcher.Search(query, 100)));
    }

    static LoadedRanker Load(string name)
    {
        var compiled = RankerCompiler.Compile(RankerSource.Resolve(name).Code);
        return new LoadedRanker(compiled.Assembly, compiled.Symbols);
    }
}

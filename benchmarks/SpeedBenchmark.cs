using System.Diagnostics;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Benchmarks;

/// <summary>Queries, whole steps and indexing, each as a ratio to Lucene.NET in the same run.</summary>
static class SpeedBenchmark
{
    const int Top = 100;

    static readonly string[] Names = ["scifact", "nfcorpus", "arguana"];

    // The least ratio to Lucene.NET, and nDCG@10 from an independent implementation, on each dataset.
    static readonly (string Ranker, double[] Targets, double[] Ndcg)[] Rankers =
    [
        ("bm25", [10, 7, 30], [0.6777, 0.3202, 0.4003]),
        ("bm25-star", [1, 1, 2], [0.6891, 0.3348, 0.4097]),
        ("ql-star", [2, 2, 2], [0.6798, 0.3197, 0.3623]),
    ];

    /// <summary>Returns whether the rankings were right. A missed target is printed, and is no failure.</summary>
    public static async Task<bool> RunAsync(string data, List<string> only)
    {
        var loader = new DatasetLoader(Protocol.Standard, "english", Environment.ProcessorCount, _ => { });
        var datasets = await loader.LoadAsync(
            Names.Select(name => new DatasetSpec { Source = Path.Combine(data, name) }), default);
        var sets = new List<Collection>();
        foreach (var dataset in datasets)
        {
            var corpus = await loader.OpenCorpusAsync(Path.Combine(data, dataset.Name), default);
            sets.Add(new(dataset.Parts[0], [.. corpus.Documents]));
        }

        Console.WriteLine(
            $"{Environment.ProcessorCount} cores, {Kernels.Widest.Width * 32}-bit vectors, .NET {Environment.Version}");
        var right = !Chosen("queries") || sets.Select(Queries).ToList().TrueForAll(ok => ok);
        if (Chosen("steps"))
            await StepsAsync(datasets, sets);
        if (Chosen("indexing"))
            sets.ForEach(Indexing);
        return right;

        bool Chosen(string part) => only.Count == 0 || only.Contains(part);
    }

    static void Print(string what, double ratio, double target, string detail) =>
        Console.WriteLine(
            $"{what,-38} {ratio,7:F2}×  target {target,4}×  {(ratio >= target ? "met   " : "MISSED")}  {detail}");

    static void PrintTwoThreads(string what, Action<int> job)
    {
        var (shared, apart) = Timing.TwoThreads(job);
        Print($"{what}, two threads against one", shared, 1.7, $"two separate jobs at once give {apart:F2}×");
    }

    /// <summary>Both sides get their queries analysed beforehand.</summary>
    static bool Queries(Collection set, int column)
    {
        var (part, count) = (set.Part, set.Part.Queries.Count);
        using var lucene = new LucenePeer(set.Documents);
        var luceneQueries = part.Queries.Select(query => LucenePeer.Parse(query.Text)).ToList();
        var queries = part.Queries.Select(query => part.Index.Parse(query.Text)).ToList();
        var excluded = part.Queries.Select(query => query.Excluded).ToList();
        var searchers = Array.ConvertAll(Rankers, entry =>
        {
            var compiled = RankerCompiler.Compile(RankerSource.Resolve(entry.Ranker).Code);
            return part.Index.Use(new LoadedRanker(compiled.Assembly, compiled.Symbols).Create);
        });

        var seconds = Timing.Race(
        [
            () => luceneQueries.ForEach(query => lucene.Search(query, Top)),
            .. searchers.Select(searcher => (Action)(() => searcher.Rank(queries, excluded, Top, threads: 1))),
        ]);

        var luceneNdcg = part.Queries.Select((query, i) =>
        {
            var docs = lucene.Search(luceneQueries[i], Top).Select(hit => part.Index.Find(set.Documents[hit.Doc].Id));
            return query.Measure(Metric.Ndcg10, [.. docs.Except(query.Excluded)]);
        }).Average();
        Console.WriteLine(
            $"\n{part.Name}: Lucene.NET does {count / seconds[0]:N0} queries a second, with nDCG@10 {luceneNdcg:F4}");
        var right = true;
        foreach (var (i, (ranker, targets, expected)) in Rankers.Index())
        {
            var rankings = new Rankings(searchers[i].Rank(queries, excluded, Top, threads: 1), 0, 0);
            var ndcg = new PartScore(part, rankings).Values(Metric.Ndcg10).Average();
            var matches = Math.Abs(ndcg - expected[column]) <= 0.001;
            right &= matches;
            Print($"{ranker} queries", seconds[0] / seconds[i + 1], targets[column],
                $"{count / seconds[i + 1]:N0} a second, nDCG@10 {ndcg:F4}{(matches ? "" : " WRONG")}");
        }
        PrintTwoThreads("bm25 queries", threads => searchers[0].Rank(queries, excluded, Top, threads));
        return right;
    }

    /// <summary>From source code to fitness, for a candidate that is new each time.</summary>
    static async Task StepsAsync(IReadOnlyList<Dataset> datasets, List<Collection> sets)
    {
        var lucene = Timing.Race(() => sets.ForEach(set =>
        {
            using var peer = new LucenePeer(set.Documents);
            foreach (var query in set.Part.Queries)
                peer.Search(LucenePeer.Parse(query.Text), Top);
        }))[0];
        Console.WriteLine($"\nLucene.NET indexes and searches all three in {lucene * 1000:N0} ms");

        await using var worker = new LocalWorker(WorkerLimits.Of(60));
        var evaluator = new Evaluator(worker);
        await TimeAsync("step, mutated bm25", 16, "bm25", (code, n) => code.Replace("K1 = 0.9f", $"K1 = 0.9{n}f"));
        await TimeAsync("step, mutated bm25-star", 3, "bm25-star", (code, n) =>
            code.Replace("Coverage = 0.25f", $"Coverage = 0.25{n}f"));
        await TimeAsync("step, bm25-star with new 3-grams", 2, "bm25-star", (code, n) =>
            code.Replace("word.Substring(start, 3)", $"word.Substring(start, 3) + \"{n}\""));

        async Task TimeAsync(string what, double target, string seed, Func<string, int, string> mutate)
        {
            const int WarmUps = 3;
            var seconds = new List<double>();
            for (var n = 1; n <= WarmUps + 5; n++)
            {
                var code = mutate(RankerSource.Resolve(seed).Code, n);
                var clock = Stopwatch.StartNew();
                var scores = await evaluator.EvaluateAsync(RankerCompiler.Compile(code), datasets, Top, default);
                foreach (var score in scores)
                    _ = score.Mean(Metric.Recall100) + score.Mean(Metric.Ndcg10);
                seconds.Add(clock.Elapsed.TotalSeconds);
            }
            var median = Timing.Median(seconds.Skip(WarmUps));
            Print(what, lucene / median, target, $"{median * 1000:N0} ms");
        }
    }

    static void Indexing(Collection set)
    {
        var seconds = Timing.Race(
            () => new LucenePeer(set.Documents).Dispose(),
            () => SearchIndex.Analyze(set.Documents, Analyzer.English, threads: 1));
        Console.WriteLine($"\n{set.Part.Name}: Lucene.NET indexes it in {seconds[0] * 1000:N0} ms");
        Print("indexing", seconds[0] / seconds[1], 1.5, $"{seconds[1] * 1000:N0} ms");
        PrintTwoThreads("indexing", threads => SearchIndex.Analyze(set.Documents, Analyzer.English, threads));
    }

    sealed record Collection(TestCollection Part, List<Document> Documents);
}

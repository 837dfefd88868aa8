using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Benchmarks;

/// <summary>Queries and indexing on small collections, each as a ratio to a peer in the same run.</summary>
static class SpeedBenchmark
{
    const int Top = 100;

    static readonly string[] Names = ["scifact", "nfcorpus", "arguana"];

    // nDCG@10 on each dataset, from an independent implementation.
    static readonly (string Ranker, double[] Ndcg)[] Rankers =
    [
        ("bm25", [0.6777, 0.3202, 0.4003]),
        ("bm25-star", [0.6891, 0.3348, 0.4097]),
        ("ql-star", [0.6798, 0.3197, 0.3623]),
    ];

    /// <summary>Returns whether the rankings were right.</summary>
    public static async Task<bool> RunAsync(string data, List<string> only)
    {
        var loader = new DatasetLoader(Protocol.Standard, "english", Environment.ProcessorCount, _ => { });
        Console.WriteLine(
            $"{Environment.ProcessorCount} cores, {Kernels.Widest.Width * 32}-bit vectors, .NET {Environment.Version}");
        var right = true;
        foreach (var (column, name) in Names.Index())
        {
            var source = Path.Combine(data, name);
            var part = (await loader.LoadAsync([new() { Source = source }], default))[0].Parts[0];
            var documents = (await loader.OpenCorpusAsync(new() { Source = source }, default)).Documents.ToList();
            if (Chosen("lucene"))
                right &= AgainstLucene(part, documents, column);
            if (Chosen("threads"))
                TwoThreads(part, documents);
        }
        if (Chosen("fields"))
            await FieldsAsync(loader, data);
        return right;

        bool Chosen(string part) => only.Count == 0 || only.Contains(part);
    }

    public static Func<Corpus, Ranker> Load(string ranker)
    {
        var compiled = RankerCompiler.Compile(RankerSource.Resolve(ranker).Code);
        return new LoadedRanker(compiled.Assembly, compiled.Symbols).Create;
    }

    static void Print(string what, double ratio, string detail) =>
        Console.WriteLine($"{what,-44} {ratio,6:F2}×  {detail}");

    /// <summary>A pass over the queries, which are analysed beforehand, on some threads.</summary>
    static Func<int, ScoredDoc[][]> Pass(TestCollection part, string ranker)
    {
        var queries = part.Queries.Select(query => part.Index.Parse(query.Text)).ToList();
        var excluded = part.Queries.Select(query => query.Excluded).ToList();
        var searcher = part.Index.Use(Load(ranker));
        return threads => searcher.Rank(queries, excluded, Top, threads);
    }

    static Func<double> Timed(Func<int, ScoredDoc[][]> pass) => () => Timing.Cpu(() => pass(1));

    static bool AgainstLucene(TestCollection part, List<Document> documents, int column)
    {
        var folder = Directory.CreateTempSubdirectory("rankevolve-speed-").FullName;
        try
        {
            LucenePeer.Write(folder, "docs.tsv", documents.Select(document => $"{document.Title} {document.Text}"));
            LucenePeer.Write(folder, "queries.tsv", part.Queries.Select(query => query.Text));
            using var lucene = new LucenePeer(folder);
            var seconds = Timing.Race(Timing.WarmedUp(lucene.Index), () => Timing.Cpu(() => SearchIndex
                .Analyze(LucenePeer.Read(folder, "docs.tsv"), Analyzer.English, threads: 1)
                .Save(Path.Combine(folder, "rankevolve.index"))));
            Print($"{part.Name}, indexing", seconds[0] / seconds[1], $"{seconds[1] * 1000:N0} ms");
            return Queries(part, lucene, column);
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    static bool Queries(TestCollection part, LucenePeer lucene, int column)
    {
        var passes = Array.ConvertAll(Rankers, entry => Pass(part, entry.Ranker));
        var seconds = Timing.Race([Timing.WarmedUp(() => lucene.Search(Top)), .. passes.Select(Timed)]);
        var right = true;
        foreach (var (i, (ranker, expected)) in Rankers.Index())
        {
            var ndcg = new PartScore(part, new Rankings(passes[i](1), 0, 0)).Values(Metric.Ndcg10).Average();
            var matches = Math.Abs(ndcg - expected[column]) <= 0.001;
            right &= matches;
            Print($"{part.Name}, {ranker} queries", seconds[0] / seconds[i + 1],
                $"{seconds[i + 1] * 1000 / part.Queries.Count:F4} ms, nDCG@10 {ndcg:F4}{(matches ? "" : " WRONG")}");
        }
        return right;
    }

    static void TwoThreads(TestCollection part, List<Document> documents)
    {
        var pass = Pass(part, "bm25");
        Time("bm25 queries", threads => pass(threads));
        Time("indexing", threads => SearchIndex.Analyze(documents, Analyzer.English, threads));

        void Time(string what, Action<int> job)
        {
            var (shared, apart) = Timing.TwoThreads(job);
            Print($"{part.Name}, {what} on two threads", shared, $"two separate jobs at once give {apart:F2}×");
        }
    }

    static async Task FieldsAsync(DatasetLoader loader, string data)
    {
        var spec = new DatasetSpec
        {
            Source = Path.Combine(data, "fetaqa-fields"),
            Fields = ["page", "section", "header", "cells"],
        };
        var part = (await loader.LoadAsync([spec], default))[0].Parts[0];
        var warm = Timing.Race(Timed(Pass(part, "bm25")), Timed(Pass(part, "bm25f")));
        Print($"{part.Name}, bm25f's time over bm25's", warm[1] / warm[0], "warm");

        var queries = part.Queries.Select(query => part.Index.Parse(query.Text)).ToList();
        var excluded = part.Queries.Select(query => query.Excluded).ToList();
        var first = Timing.Race(FirstPass(Load("bm25")), FirstPass(Load("bm25f")));
        Print($"{part.Name}, bm25f's time over bm25's", first[1] / first[0], "computing their impacts");

        Func<double> FirstPass(Func<Corpus, Ranker> ranker) =>
            () => Timing.Cpu(() => part.Index.Use(ranker).Rank(queries, excluded, Top, threads: 1));
    }
}

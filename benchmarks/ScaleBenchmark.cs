namespace RankEvolve.Benchmarks;

/// <summary>BM25 against Lucene 10 on a folder that passages.py wrote, where both indexes are then kept.</summary>
static class ScaleBenchmark
{
    const int CheckedQueries = 100;

    /// <summary>Returns whether pruning left the rankings as they were.</summary>
    public static bool Run(string folder)
    {
        var path = Path.Combine(folder, "rankevolve.index");
        using var lucene = new LucenePeer(folder);
        if (!lucene.HasIndex)
            Console.WriteLine($"Lucene indexes in {lucene.Index():F0} s.");
        if (!File.Exists(path))
        {
            var seconds = Timing.Cpu(() =>
                SearchIndex.Analyze(LucenePeer.Read(folder, "docs.tsv"), Analyzer.English, threads: 1).Save(path));
            Console.WriteLine($"We index in {seconds:F0} s.");
        }
        Console.WriteLine(
            $"Our index takes {new FileInfo(path).Length / 1e9:F2} GB, "
            + $"and Lucene's {lucene.IndexFiles.Sum(file => file.Length) / 1e9:F2} GB.\n");

        Console.WriteLine(
            "| Top | Lucene, ms | Ours, ms | Times as fast | Our first pass, ms |\n|--:|--:|--:|--:|--:|");
        var right = true;
        foreach (var top in (int[])[10, 100, 1000])
        {
            using var index = SearchIndex.Open(path);
            var queries = LucenePeer.Read(folder, "queries.tsv").Select(query => index.Parse(query.Text)).ToList();
            var excluded = queries.ConvertAll(_ => Array.Empty<int>());
            var bm25 = SpeedBenchmark.Load("bm25");
            var searcher = index.Use(bm25);
            ScoredDoc[][] hits = [];
            double Pass() => Timing.Cpu(() => hits = searcher.Rank(queries, excluded, top, threads: 1));

            var first = Pass();
            var warm = Timing.Race(Timing.WarmedUp(() => lucene.Search(top)), Pass);
            var same = index.Use(corpus => new Unpruned(bm25(corpus)))
                .Rank(queries[..CheckedQueries], excluded, top, threads: 1)
                .Zip(hits, Enumerable.SequenceEqual).All(equal => equal);
            right &= same;
            var ms = 1000.0 / queries.Count;
            Console.WriteLine(
                $"| {top:N0} | {warm[0] * ms:F2} | {warm[1] * ms:F2} | {warm[0] / warm[1]:F1} | {first * ms:F2} |"
                + (same ? "" : " WRONG"));
        }
        return right;
    }

    sealed class Unpruned(Ranker ranker) : Ranker
    {
        public override void Score(Query query, Scores scores)
        {
            ranker.Score(query, scores);

            // Reading one sum makes every addition.
            _ = scores[0];
        }
    }
}

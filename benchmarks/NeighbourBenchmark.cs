namespace RankEvolve.Benchmarks;

/// <summary>How the graph of neighbours grows with the corpus, on a folder that passages.py wrote.</summary>
static class NeighbourBenchmark
{
    // An array's header and the reference to it; a document and its cosine.
    const long RowBytes = 32, LinkBytes = 8;

    public static void Run(string folder)
    {
        foreach (var count in (int[])[250_000, 1_000_000])
        {
            using var index = SearchIndex.Build(LucenePeer.Read(folder, "docs.tsv").Take(count));
            var words = new Corpus(index, Kernels.Widest, Environment.ProcessorCount).Words;
            var seconds = Timing.Cpu(() => words.Neighbours(0));
            var kept = Enumerable.Range(0, index.Count).Sum(doc => RowBytes + LinkBytes * words.Neighbours(doc).Length);
            Console.WriteLine($"{index.Count:N0} passages: {seconds:F1} s, and {kept / 1e6:F0} MB kept");
        }
    }
}

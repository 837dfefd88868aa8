using System.Diagnostics;

namespace RankEvolve.Data.Datasets;

/// <summary>Reports on a corpus twice a second while it is indexed, unless that ends at once.</summary>
sealed class IndexingWatch : IDisposable
{
    static readonly TimeSpan Quiet = TimeSpan.FromSeconds(2), Interval = TimeSpan.FromSeconds(0.5);

    readonly CorpusSource corpus;
    readonly IProgress<IndexingProgress>? progress;
    readonly Stopwatch clock = Stopwatch.StartNew();
    readonly ManualResetEventSlim ended = new();
    readonly Thread reporter;
    long documents, readingTicks;

    public IndexingWatch(CorpusSource corpus, IProgress<IndexingProgress>? progress)
    {
        (this.corpus, this.progress) = (corpus, progress);

        // Indexing keeps the pool's threads busy, so a timer would not fire.
        reporter = new Thread(Report) { IsBackground = true };
        reporter.Start();
    }

    public IEnumerable<Document> Count(IEnumerable<Document> all)
    {
        foreach (var document in all)
        {
            documents++;
            yield return document;
        }
        readingTicks = clock.Elapsed.Ticks;
    }

    public void Dispose()
    {
        ended.Set();
        reporter.Join();
        ended.Dispose();
    }

    void Report()
    {
        if (ended.Wait(Quiet))
            return;
        do
        {
            TimeSpan? reading = Volatile.Read(ref readingTicks) is > 0 and var ticks ? new TimeSpan(ticks) : null;
            progress?.Report(IndexingProgress.Estimate(
                corpus.Name, Volatile.Read(ref documents), corpus.Files?.Share ?? 0, clock.Elapsed, reading));
        }
        while (!ended.Wait(Interval));
        progress?.Report(new IndexingProgress(corpus.Name, documents, 1, TimeSpan.Zero, Done: true));
    }
}

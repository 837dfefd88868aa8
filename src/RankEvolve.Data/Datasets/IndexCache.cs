using System.Runtime.CompilerServices;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>An analysed corpus. Enumerating <paramref name="Documents"/> reads its source again.</summary>
sealed record IndexedCorpus(SearchIndex Index, string Path, string Hash, IEnumerable<Document> Documents)
{
    /// <inheritdoc cref="TestCollection.ContentHash"/>
    public string ContentHash { get; init; } = "";

    /// <summary>How its files were read. Null unless it is the records of files.</summary>
    public DocumentPlan? Plan { get; init; }
}

/// <summary>Analyses each corpus once, and finds it again by its content.</summary>
sealed class IndexCache(FileCache files, int threads)
{
    // Raise it when a reader would make other documents of the same bytes.
    const int ReaderVersion = 3;

    // Workers open an index by its path, so its file must outlast every eviction for as long as it is in use here.
    static readonly ConditionalWeakTable<SearchIndex, IDisposable> Held = [];

    readonly Dictionary<string, SearchIndex> opened = [];

    public IProgress<IndexingProgress>? Progress { get; set; }

    public async Task<IndexedCorpus> OpenAsync(CorpusSource corpus, Analyzer analyzer, CancellationToken cancellation)
    {
        var content = Digest.Of(corpus.Hash(), analyzer.FoldsAccents ? analyzer.StoredName : analyzer.Name, "1 1");
        var hash = Digest.Of(content, analyzer.StoredName, $"{SearchIndex.FormatVersion} {ReaderVersion}");
        var path = files.PathOf(hash);
        if (!opened.TryGetValue(hash, out var index))
        {
            opened[hash] = index = TryOpen(hash) ?? await BuildAsync(corpus, analyzer, hash, cancellation);
            files.Trim();
        }
        return new IndexedCorpus(index, path, hash, Stream(corpus, cancellation))
        {
            ContentHash = content,
            Plan = corpus.Plan,
        };
    }

    async Task<SearchIndex> BuildAsync(
        CorpusSource corpus, Analyzer analyzer, string hash, CancellationToken cancellation)
    {
        var path = files.PathOf(hash);
        using var turn = await FileLock.AcquireAsync(path, cancellation);
        if (TryOpen(hash) is { } builtMeanwhile)
            return builtMeanwhile;

        // Analysis cannot be interrupted once the documents are read, so it is left to its thread and its draft goes.
        using var whole = new WholeFile(path, draft: $"{path}.partial");
        using var draft = new FileStream(whole.Draft, FileMode.Create, FileAccess.ReadWrite, FileShare.Delete);
        using (var watch = new IndexingWatch(corpus, Progress))
        {
            var writing = Task.Run(() => Write(corpus, watch, analyzer, draft, cancellation), cancellation);
            IndexData.ReleaseScratch(await writing.WaitAsync(cancellation));
        }
        draft.Close();
        whole.Commit();
        return TryOpen(hash)
            ?? throw new IOException($"{path} was removed as it was written. Raise RANKEVOLVE_CACHE_GB.");
    }

    /// <summary>Returns the number of tokens. Never inlined, so that the arrays are garbage when it returns.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    int Write(
        CorpusSource corpus, IndexingWatch watch, Analyzer analyzer, FileStream draft, CancellationToken cancellation)
    {
        var index = SearchIndex.Analyze(watch.Count(Stream(corpus, cancellation)), analyzer, threads);
        if (index.Count == 0)
            throw new InputException($"{corpus.Name} holds no documents. docs/data.md lists the forms that are read.");
        IndexFile.Write(index.Data, draft);
        draft.Flush(flushToDisk: true);
        return index.WordCount;
    }

    SearchIndex? TryOpen(string hash)
    {
        if (files.Hold(hash) is not { } hold)
            return null;
        try
        {
            var index = SearchIndex.Open(files.PathOf(hash));
            Held.Add(index, hold);
            return index;
        }
        catch (InvalidDataException)
        {
            hold.Dispose();
            return null;
        }
    }

    static IEnumerable<Document> Stream(CorpusSource corpus, CancellationToken cancellation)
    {
        foreach (var document in corpus.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            yield return document;
        }
    }
}

using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Operations.Searching;

namespace RankEvolve.Operations.Serving;

/// <summary>Warm rankers on one corpus, whose documents are kept in memory. Safe for any thread.</summary>
sealed class SearchService : IDisposable
{
    // More searches at once than this would only share the same cores, each with its own scores in memory.
    static readonly int Slots = 2 * Environment.ProcessorCount;

    readonly RankersCorpus corpus;
    readonly SearchIndex index;
    readonly Dictionary<string, Document> documents = [];
    readonly OrderedDictionary<string, Searcher> searchers = [];
    readonly List<LoadedRanker> loaded = [];
    readonly SemaphoreSlim free = new(Slots);
    readonly TimeSpan limit;
    int abandoned;

    /// <exception cref="RankerFailedException">A ranker does not compile, or its constructor threw.</exception>
    public SearchService(RankersCorpus corpus, IEnumerable<(RankerSource, JudgmentSet)> rankers, TimeSpan limit)
    {
        (this.corpus, index, this.limit) = (corpus, corpus.Corpus.Index, limit);
        foreach (var ((name, code), learned) in rankers)
        {
            try
            {
                var compiled = RankerCompiler.Compile(code);
                loaded.Add(new LoadedRanker(compiled.Assembly, compiled.Symbols));
                searchers[name] = index.Use(loaded[^1].Create, learned);
            }
            catch (Exception error)
            {
                var (kind, reason) = error is RankerFailedException failure
                    ? (failure.Kind, failure.Message)
                    : (FailureKind.Threw, LoadedRanker.Describe(error));
                throw new RankerFailedException(kind, $"The ranker {name} failed: {reason}");
            }
        }
        foreach (var document in corpus.Corpus.Documents)
            documents.TryAdd(document.Id, document);

        // Searches hold threads of the pool, which must still have some to answer with.
        ThreadPool.GetMinThreads(out var workers, out var ports);
        ThreadPool.SetMinThreads(workers + Slots, ports);
    }

    public int DocumentCount => index.Count;

    public IReadOnlyList<string> Rankers => searchers.Keys;

    /// <summary>Whether every slot is held by a search that was given up on, so that no other can start.</summary>
    public bool IsStuck => Volatile.Read(ref abandoned) >= Slots;

    /// <summary>Each query's hits. A ranker cannot be stopped, so a late one keeps its slot until it ends.</summary>
    /// <exception cref="TimeoutException">The time limit passed, while waiting or searching.</exception>
    /// <exception cref="RankerFailedException">The ranker threw.</exception>
    /// <exception cref="InputException">A query's vector or signal does not fit.</exception>
    /// <exception cref="HttpRequestException">The embedding model failed.</exception>
    public async Task<List<SearchHit>[]> SearchAsync(
        string ranker, SearchQuery[] queries, int top, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(limit);
        var token = deadline.Token;
        Task<List<SearchHit>[]>? work = null;
        try
        {
            await free.WaitAsync(token);
            work = Task.Run(() => SearchAsync(searchers[ranker], queries, top, token), CancellationToken.None);
            return await work.WaitAsync(token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            if (work is not null)
            {
                Interlocked.Increment(ref abandoned);
                _ = work.ContinueWith(_ => Interlocked.Decrement(ref abandoned), TaskScheduler.Default);
            }
            throw new TimeoutException(
                $"The request ran past the limit of {limit.TotalSeconds:0.###} s. Ask for less, or raise --timeout.");
        }
    }

    public void Dispose() => loaded.ForEach(ranker => ranker.Dispose());

    async Task<List<SearchHit>[]> SearchAsync(
        Searcher searcher, SearchQuery[] queries, int top, CancellationToken cancellation)
    {
        try
        {
            return Array.ConvertAll(await EmbedAsync(queries, cancellation), query =>
            {
                cancellation.ThrowIfCancellationRequested();
                return SearchHit.Search(
                    index, searcher, ids => ids.Select(id => documents[id]), query, top, explain: false);
            });
        }
        finally
        {
            free.Release();
        }
    }

    async Task<SearchQuery[]> EmbedAsync(SearchQuery[] queries, CancellationToken cancellation)
    {
        try
        {
            return await corpus.EmbedAsync(queries, cancellation);
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            throw new HttpRequestException($"The query could not be embedded. {error.Message}", error);
        }
    }
}

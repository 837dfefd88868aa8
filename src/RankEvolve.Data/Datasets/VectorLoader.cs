using System.Diagnostics;
using System.Runtime.CompilerServices;
using RankEvolve.Data.Formats;
using RankEvolve.Data.Vectors;

namespace RankEvolve.Data.Datasets;

/// <summary>Gives documents and queries their vectors, from the user's files or from a model.</summary>
sealed class VectorLoader(string home, int threads, Action<string> warn)
{
    // Vectors of one model agree far better than this, however long a text each read. Those of two do not at all.
    const float SameModel = 0.5f;
    const int ComparedDocuments = 3;

    // Workers open the file by its path, so it must outlast every eviction for as long as it is in use here.
    static readonly ConditionalWeakTable<VectorIndex, IDisposable> Held = [];

    static readonly TimeSpan Quiet = TimeSpan.FromSeconds(2);

    readonly FileCache cache = FileCache.Indexes(home);

    public EmbedderSource Embedders { get; set; } = (model, _) =>
        throw new InputException($"{model} cannot be run from here. Give the vectors as files.");

    public IProgress<WorkProgress>? Progress { get; set; }

    /// <summary>Hears what embedding will cost. If this is null, that is given as a warning.</summary>
    public Action<string>? Note { get; set; }

    /// <summary>Null if the spec names no model.</summary>
    public IEmbedder? EmbedderOf(DatasetSpec spec)
    {
        if (spec.Embed is not null)
            return Embedders(spec.Embed, spec.EmbedUrl);
        return (spec.EmbedUrl ?? spec.QueryPrefix ?? spec.DocumentPrefix) is null
            ? null
            : throw new InputException("A prefix or --embed-url is for a model. Name one with --embed.");
    }

    /// <summary>The documents' vectors alone. Null if the spec names none.</summary>
    public async Task<StoredVectors?> OpenAsync(
        DatasetSpec spec, string name, CorpusSource source, IndexedCorpus corpus, CancellationToken cancellation)
    {
        using var embedder = EmbedderOf(spec);
        var files = spec.Vectors is null ? null : VectorFiles.Find(spec.Vectors, name, source, [], warn);
        return await OpenAsync(new Job(spec, name, files, embedder), corpus, cancellation);
    }

    public async Task<TestCollection> AddAsync(
        DatasetSpec spec, TestCollection collection, IndexedCorpus corpus, CancellationToken cancellation)
    {
        var (name, source) = (collection.Name, collection.Source!);
        using var embedder = EmbedderOf(spec);
        var files = spec.Vectors is null
            ? null
            : VectorFiles.Find(spec.Vectors, name, source.Corpus, source.QueryRows, warn);
        if (files is { Queries: null } && embedder is null)
        {
            throw new InputException($"{spec.Vectors} has vectors for the documents of {name}, and none for its "
                + "queries. Add queries.npy or that column, or name the model with --embed.");
        }
        var job = new Job(spec, name, files, embedder);
        if (await OpenAsync(job, corpus, cancellation) is not { } stored)
            return collection;

        var vectors = files?.Queries is { } table
            ? ReadQueries(table, collection)
            : await EmbedQueriesAsync(job, collection, cancellation);
        var origin = files?.Queries?.Name ?? embedder!.Model;
        CheckDimensions(origin, vectors, stored);
        CheckOrder(job, collection, vectors, stored);

        var fingerprint = files?.Queries?.Hash() ?? Digest.Of(embedder!.Model, spec.QueryPrefix ?? "");
        var queries = collection.Queries.Zip(vectors, (one, vector) => one.With(one.Evidence with { Vector = vector }));
        return collection with
        {
            Vectors = stored with { Fingerprint = Digest.Of(stored.Fingerprint, fingerprint) },
            Queries = [.. queries],
        };
    }

    static float[][] ReadQueries(VectorTable table, TestCollection collection)
    {
        var queries = collection.Queries;
        var numbers = queries.Index().ToDictionary(one => one.Item.Id, one => one.Index);
        var all = collection.Source!.Topics.Select(topic => topic.Id).ToList();
        var match = new VectorMatch(
            "queries", all, queries.Count, id => numbers.GetValueOrDefault(id, -1), at => queries[at].Id,
            at => string.IsNullOrWhiteSpace(queries[at].Text))
        {
            MayRepeat = all.Distinct().Count() < all.Count,
        };
        return [.. match.Read(table).OrderBy(row => row.Number).Select(row => row.Vector)];
    }

    static IEnumerable<(int, float[])> ReadDocuments(VectorTable table, IndexedCorpus corpus)
    {
        var index = corpus.Index;
        var all = corpus.Documents.Select(document => document.Id);
        var match = new VectorMatch(
            "documents", all, index.Count, index.Find, index.Id, doc => index.Data.Surface[doc].IsEmpty)
        {
            MayRepeat = index.RepeatedIds > 0,
        };
        return match.Read(table);
    }

    static void CheckDimensions(string origin, float[][] vectors, StoredVectors stored)
    {
        if (Array.Find(vectors, one => one.Length > 0 && one.Length != stored.Index.Dimensions) is { } other)
        {
            throw new InputException($"The vectors from {origin} have {other.Length} dimensions, and the documents' "
                + $"have {stored.Index.Dimensions}. Embed both with one model.");
        }
    }

    /// <summary>Each document once, as the index has it, with the text that a model reads.</summary>
    static IEnumerable<(int Doc, string Text)> Texts(DatasetSpec spec, IndexedCorpus corpus) => corpus.Documents
        .Select(one => (Doc: corpus.Index.Find(one.Id), Embedding.Prefixed(spec.DocumentPrefix, Embedding.TextOf(one))))
        .DistinctBy(one => one.Doc);

    async Task<StoredVectors?> OpenAsync(Job job, IndexedCorpus corpus, CancellationToken cancellation)
    {
        if (job is { Files: null, Embedder: null })
            return null;
        var model = job.Embedder?.Model ?? job.Files!.Model;
        var fingerprint = job.Files?.Documents.Hash() ?? Digest.Of(model!, job.Spec.DocumentPrefix ?? "");
        var maker = job.Files is null ? job.Embedder!.Identity : model;
        var hash = Digest.Of(corpus.Hash, fingerprint, maker ?? "", $"vectors {VectorLayout.CurrentVersion}");
        var index = TryOpen(hash) ?? await BuildAsync(job, corpus, model, hash, cancellation);
        cache.Trim();
        if (job is { Files: not null, Embedder: not null })
            await CheckModelAsync(job, corpus, index, cancellation);
        return new StoredVectors(index, cache.PathOf(hash), hash, fingerprint);
    }

    async Task<VectorIndex> BuildAsync(
        Job job, IndexedCorpus corpus, string? model, string hash, CancellationToken cancellation)
    {
        var path = cache.PathOf(hash);
        using var turn = await FileLock.AcquireAsync(path, cancellation);
        if (TryOpen(hash) is { } builtMeanwhile)
            return builtMeanwhile;

        if (job.Files is { } files)
        {
            Write(ReadDocuments(files.Documents, corpus));
        }
        else
        {
            var texts = Texts(job.Spec, corpus);
            using var embedding = await EmbedAsync(job, "documents", texts.Select(one => one.Text), cancellation);
            if (embedding.Dimensions == 0)
                throw new InputException($"No document of {job.Name} has any text to embed. Check its columns.");
            Write(texts.Select(one => (one.Doc, embedding.VectorOf(one.Text))));
        }
        return TryOpen(hash)
            ?? throw new IOException($"{path} was removed as it was written. Raise RANKEVOLVE_CACHE_GB.");

        void Write(IEnumerable<(int Doc, float[] Vector)> vectors)
        {
            var clock = new Stopwatch();
            var writer = new VectorWriter(corpus.Index, model, threads) { Progress = Report };
            writer.Write(path, vectors.Select(one => (one.Doc, (ReadOnlyMemory<float>)one.Vector)));
            Report(1);

            void Report(double share)
            {
                cancellation.ThrowIfCancellationRequested();
                lock (clock)
                {
                    clock.Start();
                    if (clock.Elapsed > Quiet)
                        Progress?.Report(new("Linking", $"the vectors of {job.Name}", share, clock.Elapsed));
                }
            }
        }
    }

    VectorIndex? TryOpen(string hash)
    {
        if (cache.Hold(hash) is not { } hold)
            return null;
        try
        {
            var index = VectorIndex.Open(cache.PathOf(hash));
            Held.Add(index, hold);
            return index;
        }
        catch (InvalidDataException)
        {
            hold.Dispose();
            return null;
        }
    }

    /// <summary>Queries have a cache of their own, so that a warm start does not read the documents'.</summary>
    async Task<Embedding> EmbedAsync(Job job, string kind, IEnumerable<string> texts, CancellationToken cancellation)
    {
        var folder = Path.Combine(home, "embeddings", kind);
        var saved = await EmbeddingCache.OpenAsync(folder, job.Embedder!.Identity, cancellation);
        var embedding = new Embedding(job.Embedder, saved, Note ?? warn, progress => Progress?.Report(progress));
        try
        {
            await embedding.FillAsync($"{kind} of {job.Name}", texts, cancellation);
            return embedding;
        }
        catch
        {
            embedding.Dispose();
            throw;
        }
    }

    async Task<float[][]> EmbedQueriesAsync(Job job, TestCollection collection, CancellationToken cancellation)
    {
        var texts = collection.Queries.Select(query => Embedding.Prefixed(job.Spec.QueryPrefix, query.Text)).ToList();
        using var embedding = await EmbedAsync(job, "queries", texts, cancellation);
        return [.. texts.Select(embedding.VectorOf)];
    }

    /// <summary>The documents' vectors come from files and the queries' from a model, which must be the same.</summary>
    async Task CheckModelAsync(Job job, IndexedCorpus corpus, VectorIndex index, CancellationToken cancellation)
    {
        var sample = Texts(job.Spec, corpus).Where(one => one.Text != "").Take(ComparedDocuments).ToList();
        using var embedding = await EmbedAsync(job, "samples", sample.Select(one => one.Text), cancellation);
        var cosines = sample.Select(one => Dots.Of(UnitVector.Of(embedding.VectorOf(one.Text)), index.Rows[one.Doc]));
        if (sample.Count > 0 && (embedding.Dimensions != index.Dimensions || cosines.Average() < SameModel))
        {
            throw new InputException($"{job.Embedder!.Model} gives the first documents other vectors than "
                + $"{job.Files!.Documents.Name} has. Either another model made that file, or its order is wrong. "
                + "Leave out --vectors to have the documents embedded.");
        }
    }

    void CheckOrder(Job job, TestCollection collection, float[][] vectors, StoredVectors stored)
    {
        var check = OrderCheck.Of(stored.Index.Rows, vectors.Zip(collection.Queries.Select(query => query.Relevant)));
        var finding = $"a relevant document is closer to its query than a random one in only {check.Share * 100:F0}% "
            + "of cases, and chance gives 50%";
        if (job.Files is null)
        {
            if (check.IsDoubtful)
                warn($"{job.Name}: by {job.Embedder!.Model}, {finding}. The model may not know this language.");
            return;
        }
        var advice = "Rows must follow the dataset's files, or the ids in corpus.ids and queries.ids, and one model "
            + "must have made them all.";
        if (check.IsWrong)
            throw new InputException($"{job.Spec.Vectors}: the vectors' order looks wrong: {finding}. {advice}");
        if (check.IsDoubtful)
            warn($"{job.Spec.Vectors}: the vectors' order may be wrong: {finding}. {advice}");
    }

    /// <summary>One collection's vectors: from its files where it has them, and otherwise from the embedder.</summary>
    sealed record Job(DatasetSpec Spec, string Name, VectorFiles? Files, IEmbedder? Embedder);
}

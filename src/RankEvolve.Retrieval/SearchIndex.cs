namespace RankEvolve;

/// <summary>An analysed collection of documents, which any ranker can search. Hits are ids, not text.</summary>
public sealed class SearchIndex : IDisposable
{
    internal const int FormatVersion = IndexFile.Version;

    // What rankevolve-2 derives takes about twice the index's room.
    const int DerivedSizes = 6;

    readonly MappedFile? file;
    readonly DerivedFiles derived;
    readonly Lazy<SharedChannels> channels;
    readonly Lazy<VisibleJudgments> noJudgments;

    SearchIndex(IndexData data, MappedFile? file = null, DerivedFiles? derived = null)
    {
        Data = data;
        this.file = file;
        this.derived = derived ?? DerivedFiles.None;
        channels = new(() => new SharedChannels(data, files: this.derived));
        noJudgments = Learn([]);
    }

    SearchIndex(SearchIndex words, Vectors vectors)
    {
        (Data, file, channels, noJudgments) = (words.Data, words.file, words.channels, words.noJudgments);
        (derived, Vectors) = (words.derived, vectors);
    }

    /// <summary>The number of documents.</summary>
    public int Count => Data.Ids.Count;

    internal IndexData Data { get; }

    internal Vectors Vectors { get; } = Vectors.None;

    internal SharedChannels Channels => channels.Value;

    /// <summary>The number of words in all documents.</summary>
    internal int WordCount => Data.Words.TokenCount;

    internal int RepeatedIds => Data.RepeatedIds;

    internal string? FirstRepeatedId => Data.FirstRepeatedId;

    internal int EmptyDocuments => Data.Surface.Lengths().AsSpan().Count(0);

    /// <summary>Indexes the documents, reading them once, on all cores.</summary>
    /// <param name="documents">The documents, in any order.</param>
    /// <param name="analyzer">English, unless another is given.</param>
    /// <exception cref="ArgumentException">Two documents have the same id.</exception>
    /// <exception cref="InvalidDataException">An attribute is infinite, or two fields have one name.</exception>
    public static SearchIndex Build(IEnumerable<Document> documents, Analyzer? analyzer = null)
    {
        var index = Analyze(documents, analyzer ?? Analyzer.English, Environment.ProcessorCount);
        return index.RepeatedIds == 0
            ? index
            : throw new ArgumentException(
                $"The id \"{index.FirstRepeatedId}\" is used more than once.", nameof(documents));
    }

    /// <summary>
    /// Opens a saved index. The file is read through once to check it, and is then mapped. For a large one, what
    /// rankers derive is kept in the folder PATH.derived if that can be written, so that later starts are quick.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is not a whole, sound index.</exception>
    public static SearchIndex Open(string path) => Open(path, isChecked: false);

    /// <summary>For a worker, whose parent has checked the file, <paramref name="isChecked"/> saves a pass.</summary>
    internal static SearchIndex Open(string path, bool isChecked, int fewestToKeep = DerivedFiles.FewestDocuments)
    {
        MappedFile? file = null;
        try
        {
            file = new MappedFile(path);
            var reader = new IndexReader(file);
            var data = reader.Read();
            var hasSeal = reader.Length < file.Length;
            var isSound = isChecked || (hasSeal ? IndexSeal.IsIntact(path, reader.Length) : IndexWalk.IsSound(data));
            if (!isSound)
                throw new InvalidDataException("it is damaged");
            var identity = new Lazy<string>(() => IndexSeal.Identity(file, reader.Length));
            var folder = data.Ids.Count >= fewestToKeep ? DerivedFiles.FolderOf(path) : null;
            return new SearchIndex(data, file, new DerivedFiles(folder, identity, DerivedSizes * file.Length));
        }
        catch (InvalidDataException error)
        {
            file?.Dispose();
            throw new InvalidDataException($"{path} cannot be opened: {error.Message}. Build the index again.", error);
        }
    }

    /// <summary>Writes the index to one file, which appears whole or not at all.</summary>
    public void Save(string path)
    {
        using var whole = new WholeFile(path);
        using (var output = new FileStream(whole.Draft, FileMode.CreateNew, FileAccess.ReadWrite))
        {
            if (file is null)
                IndexFile.Write(Data, output);
            else
                file.CopyTo(output);
            output.Flush(flushToDisk: true);
        }
        whole.Commit();
    }

    /// <summary>The same index, whose rankers also see these vectors. It shares this one's file.</summary>
    /// <exception cref="ArgumentException">The vectors were built for other documents.</exception>
    public SearchIndex With(VectorIndex vectors) => With(vectors, isShared: false);

    /// <summary>Sets a ranker to work on this index, as in <c>index.Use(corpus => new Bm25(corpus))</c>.</summary>
    public Searcher Use(Func<Corpus, Ranker> createRanker) =>
        new(new Corpus(this, Kernels.Widest, Environment.ProcessorCount), createRanker);

    /// <summary>
    /// Sets a ranker to work on this index, with judged queries to learn from. Judgments of documents that the index
    /// lacks are skipped.
    /// </summary>
    public Searcher Use(Func<Corpus, Ranker> createRanker, JudgmentSet judgments) =>
        Use(createRanker, judgments.For(this));

    /// <summary>Unmaps the file of an index that was opened. No search may be under way.</summary>
    public void Dispose()
    {
        file?.Dispose();
        derived.Dispose();
    }

    /// <summary>
    /// Like <see cref="Build"/>, but keeps the first document of a repeated id and counts the others.
    /// </summary>
    internal static SearchIndex Analyze(IEnumerable<Document> documents, Analyzer analyzer, int threads) =>
        new(IndexData.Build(documents, analyzer, threads));

    internal SearchIndex With(VectorIndex vectors, bool isShared) => vectors.BelongsTo(this)
        ? new SearchIndex(this, new Vectors(vectors, isShared))
        : throw new ArgumentException("The vectors are of other documents. Build them again.", nameof(vectors));

    internal Searcher Use(Func<Corpus, Ranker> createRanker, IReadOnlyList<GradedQuery> learned) =>
        new(new Corpus(this, Kernels.Widest, Environment.ProcessorCount), createRanker, learned);

    /// <summary>Judged queries with none hidden. They are indexed when a ranker first reads them.</summary>
    internal Lazy<VisibleJudgments> Learn(IReadOnlyList<GradedQuery> learned) =>
        new(() => new VisibleJudgments(IndexJudgments(learned), hidden: []));

    internal JudgmentIndex IndexJudgments(IReadOnlyList<GradedQuery> learned) => new(Data.Analyzer, Channels, learned);

    /// <summary>The number of the document with this id, or -1.</summary>
    internal int Find(string id) => Data.Ids.Find(id);

    internal string Id(int doc) => Data.Ids[doc].ToString();

    /// <summary>The document as it was written, but for spacing and the punctuation around words.</summary>
    internal string Text(int doc) =>
        string.Join(' ', Data.Surface[doc].ToArray().Select(form => Data.Forms[form].ToString()));

    internal Query Parse(string text) => Parse(text, judgments: null);

    internal Query Parse(string text, Lazy<VisibleJudgments>? judgments, QueryEvidence? evidence = null)
    {
        var words = new List<string>();
        Data.Analyzer.CreateReader()(text, words);
        var forms = SurfaceForms.Of(Data.Analyzer.Normalize(text));
        return new Query(Data, text, [.. words], [.. forms], judgments ?? noJudgments, evidence ?? QueryEvidence.None);
    }
}

using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Documents that are read whole only if no index of the same content is cached.</summary>
sealed record CorpusSource(string Name, Func<string> Hash, Func<IEnumerable<Document>> Read)
{
    /// <summary>Null, like the plan, unless the documents are records of files.</summary>
    public DocumentFiles? Files { get; private init; }

    public DocumentPlan? Plan { get; private init; }

    public KnownIds? Ids { get; private init; }

    Func<IEnumerable<string>> Content { get; init; } = () => [];

    /// <summary>The documents of a file, folder or archive, whether or not it is a whole collection.</summary>
    public static CorpusSource OfPath(string path, DocumentOptions options, Action<string> warn) =>
        Directory.Exists(path)
            ? OfFolder(path, InputFile.Under(path), options, warn)
            : OfFile(InputFile.OnDisk(path), options, warn);

    public static CorpusSource OfFile(InputFile file, DocumentOptions options, Action<string> warn)
    {
        var files = file.Unpacked();
        if (files is not [var only])
            return OfFolder(file.Name, FileNames.WithoutCommonFolder(files), options, warn);
        var records = new DocumentFiles(files, RecordReader.Read, Account(only.Name, options, warn));
        return Of(records, options, () => [only.Hash(), only.Extension]);
    }

    public static CorpusSource OfFolder(
        string name, IReadOnlyList<InputFile> files, DocumentOptions options, Action<string> warn)
    {
        var chosen = DocumentFiles.Choose(files, warn);
        var records = new DocumentFiles(chosen, DocumentFiles.PageOrRecords, Account(name, options, warn));
        return Of(records, options, () => chosen.SelectMany(file => new[] { file.RelativePath, file.Hash() }));
    }

    /// <summary><paramref name="content"/> stands for the files' bytes in the hash.</summary>
    public static CorpusSource Of(DocumentFiles files, DocumentOptions options, Func<IEnumerable<string>> content)
    {
        var empty = new CorpusSource(files.Name, () => Digest.Of(content()), () => []) { Content = content };
        return files.Infer(options) is { } plan ? (empty with { Files = files }).By(plan) : empty;
    }

    /// <summary>The same files, read by another plan.</summary>
    public CorpusSource By(DocumentPlan plan) => this with
    {
        Plan = plan,
        Ids = Files!.Ids(plan),
        Hash = () => Digest.Of(Content().Concat(plan.Hashed.Keys)),
        Read = () => Files!.Read(plan),
    };

    /// <summary>For a corpus whose ids are asked for again and again.</summary>
    public CorpusSource RememberingIds() => this with { Ids = Ids?.Remembering() };

    /// <summary>One corpus of all the parts' documents, each id prefixed with its part's name.</summary>
    public static CorpusSource Merge(string name, IReadOnlyList<(string Name, CorpusSource Corpus)> parts) => new(
        name,
        () => Digest.Of(parts.SelectMany(part => new[] { part.Name, part.Corpus.Hash() })),
        () => parts.SelectMany(part => part.Corpus.Read().Select(doc => doc with { Id = $"{part.Name}_{doc.Id}" })));

    static FileAccount Account(string name, DocumentOptions options, Action<string> warn) =>
        new(Schema.Documents.With(options.Columns), name, warn);
}

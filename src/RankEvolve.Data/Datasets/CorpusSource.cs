using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Documents that are read whole only if no index of the same content is cached.</summary>
sealed record CorpusSource(string Name, Func<string> Hash, Func<IEnumerable<Document>> Read)
{
    /// <summary>Null unless the documents are read from files.</summary>
    public DocumentFiles? Files { get; private init; }

    /// <summary>The documents of a file, folder or archive, whether or not it is a whole collection.</summary>
    public static CorpusSource OfPath(string path, DocumentOptions options, Action<string> warn) =>
        Directory.Exists(path)
            ? OfFolder(path, InputFile.Under(path), options, warn)
            : OfFile(InputFile.OnDisk(path), options, warn);

    public static CorpusSource OfFile(InputFile file, DocumentOptions options, Action<string> warn)
    {
        var files = file.Unpacked();
        return files is [var only]
            ? Of(
                new DocumentFiles(files, RecordReader.Read, options, Account(only.Name, options, warn)),
                () => [only.Hash(), only.Extension])
            : OfFolder(file.Name, FileNames.WithoutCommonFolder(files), options, warn);
    }

    public static CorpusSource OfFolder(
        string name, IReadOnlyList<InputFile> files, DocumentOptions options, Action<string> warn)
    {
        var chosen = DocumentFiles.Choose(files, warn);
        return Of(
            new DocumentFiles(chosen, DocumentFiles.PageOrRecords, options, Account(name, options, warn)),
            () => chosen.SelectMany(file => new[] { file.RelativePath, file.Hash() }));
    }

    /// <summary><paramref name="content"/> stands for the files' bytes in the hash.</summary>
    public static CorpusSource Of(DocumentFiles files, Func<IEnumerable<string>> content) =>
        new(files.Account.File, () => Digest.Of(content().Concat(files.Keys)), files.Read) { Files = files };

    /// <summary>One corpus of all the parts' documents, each id prefixed with its part's name.</summary>
    public static CorpusSource Merge(string name, IReadOnlyList<(string Name, CorpusSource Corpus)> parts) => new(
        name,
        () => Digest.Of(parts.SelectMany(part => new[] { part.Name, part.Corpus.Hash() })),
        () => parts.SelectMany(part => part.Corpus.Read().Select(doc => doc with { Id = $"{part.Name}_{doc.Id}" })));

    static FileAccount Account(string name, DocumentOptions options, Action<string> warn) =>
        new(Schema.Documents.With(options.Columns), name, warn);
}

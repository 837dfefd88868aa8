using RankEvolve.Evaluation.Formats;

namespace RankEvolve.Evaluation.Datasets;

/// <summary>Finds a collection's files by their usual names, in a folder or an archive.</summary>
sealed class CollectionFolder(string name, IReadOnlyList<InputFile> files)
{
    public const string DefaultSplit = "test";

    // In this order, because "query-doc-judgments.csv" holds judgments and "doc-queries.tsv" holds queries.
    static readonly (Schema Kind, string[] Names)[] UsualNames =
    [
        (Schema.Judgments, ["qrels", "judgments", "judgements", "qrel", "relevance", "ratings", "labels"]),
        (Schema.Queries, ["queries", "topics", "query", "questions", "examples"]),
        (Schema.Documents, ["corpus", "docs", "documents", "collection", "passages", "doc"]),
    ];

    static readonly string[] UsualSplits = ["train", "dev", "validation", "val", DefaultSplit];

    readonly IReadOnlyList<InputFile> files = WithoutCommonFolder(files);

    /// <summary>The subfolders that are collections, as CQADupStack's forums are, unless this is one itself.</summary>
    public List<(string Name, CollectionFolder Folder)> Parts() => IsCollection
        ? []
        :
        [
            .. files.Where(IsInFolder).GroupBy(Top)
                .Select(part => (part.Key, new CollectionFolder($"{name}/{part.Key}", [.. part])))
                .Where(part => part.Item2.IsCollection),
        ];

    public bool HasSplits => Named(Schema.Judgments).Count > 1;

    bool IsCollection =>
        Named(Schema.Documents).Count > 0 && Named(Schema.Judgments).Count + Named(Schema.Queries).Count > 0;

    /// <summary>An archive usually wraps its files in a folder.</summary>
    public static IReadOnlyList<InputFile> WithoutCommonFolder(IReadOnlyList<InputFile> files)
    {
        while (files.Count > 0 && files.All(file => IsInFolder(file) && Top(file) == Top(files[0])))
            files = [.. files.Select(Descend)];
        return files;
    }

    /// <summary>
    /// The documents. With <paramref name="orEverything"/>, a folder that is no collection is itself them.
    /// </summary>
    public CorpusSource Documents(bool orEverything, DatasetSpec spec, Action<string> warn)
    {
        var found = Named(Schema.Documents);
        var columns = spec.DocumentColumns();
        if (orEverything && !IsCollection && (found.Count == 0 || found.Exists(IsProse)))
            return CorpusSource.OfFolder(name, files, columns, warn);
        if (found.Count == 0)
            throw Lacks(Schema.Documents);

        // Shards differ only in their numbers, as in corpus-00.jsonl and corpus-01.jsonl.
        if (found.DistinctBy(file => string.Concat(Top(file).Where(c => !char.IsDigit(c)))).Count() > 1)
            throw Ambiguous(Schema.Documents, found.Select(Top).Distinct());
        return found is [var only] && !IsInFolder(only)
            ? CorpusSource.OfFile(only, columns, warn)
            : CorpusSource.OfFolder($"{name}/{Top(found[0])}", WithoutCommonFolder(found), columns, warn);

        static bool IsProse(InputFile file) => DocumentFiles.TextExtensions.Contains(file.Extension);
    }

    /// <summary>The queries or judgments of a split, or null if the folder has none of any split.</summary>
    public InputFile? Find(Schema kind, string split)
    {
        var found = Named(kind);
        if (found.Count == 0)
            return null;

        var wanted = Words(split);
        var chosen = found.FindAll(file => wanted.All(Words(file.RelativePath).Contains));
        if (chosen.Count == 0 && (split == DefaultSplit || kind == Schema.Queries))
            chosen = found.FindAll(file => !Words(file.RelativePath).Intersect(UsualSplits).Any());
        return chosen switch
        {
            [var only] => only,
            [] => throw new InputException(
                $"{name} has no {kind.Kind} for the split \"{split}\", only {List(found.Select(f => f.RelativePath))}. "
                + "Pick a split by writing it after the dataset, as in \":dev\"."),
            _ => throw Ambiguous(kind, chosen.Select(file => file.RelativePath)),
        };
    }

    public InputException Lacks(Schema kind) => new(
        $"{name} has no {kind.Kind}: "
        + $"{(files.Count == 0 ? "it is empty" : $"it holds {List(files.Select(Top).Distinct())}")}. "
        + $"Call the file {string.Join(" or ", UsualNames.First(usual => usual.Kind == kind).Names.Take(3))}, "
        + "with any extension, or name it in a configuration.");

    InputException Ambiguous(Schema kind, IEnumerable<string> paths) => new(
        $"{name}: each of {List(paths)} could be the {kind.Kind}. Keep one, or name it in a configuration.");

    /// <summary>
    /// Files called exactly by a usual name, or failing that, with one among the words of their name.
    /// </summary>
    List<InputFile> Named(Schema kind)
    {
        var names = UsualNames.First(usual => usual.Kind == kind).Names;
        var near = files.GroupBy(Top)
            .Where(top => UsualNames.FirstOrDefault(usual => usual.Names.Intersect(Stem(top.Key)).Any()).Kind == kind)
            .ToList();
        var exact =
            near.FindAll(top => Stem(top.Key).Except(UsualSplits).ToList() is [var word] && names.Contains(word));
        var found = (exact.Count > 0 ? exact : near).SelectMany(top => top).ToList();

        // People keep the workbook beside the CSV that they saved from it.
        return found.Count > 1 ? found.FindAll(file => file.Extension is not (".xlsx" or ".xls" or ".ods")) : found;

        // "qrels.dl19.txt" is called qrels; the ".doc" of "notes.doc" is no name.
        static string[] Stem(string top) =>
            Words(Path.GetExtension(top) is ".qrels" or ".topics" ? top : top.Split('.')[0]);
    }

    static string[] Words(string path) =>
        path.ToLowerInvariant().Split(['/', '.', '-', '_', ' '], StringSplitOptions.RemoveEmptyEntries);

    static string List(IEnumerable<string> paths) => string.Join(", ", paths.Take(8));

    static bool IsInFolder(InputFile file) => file.RelativePath.Contains('/');

    static string Top(InputFile file) => file.RelativePath.Split('/', 2)[0];

    static InputFile Descend(InputFile file) => file with { RelativePath = file.RelativePath.Split('/', 2)[1] };
}

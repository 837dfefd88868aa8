using RankEvolve.Data.Formats;
using static RankEvolve.Data.Datasets.FileNames;

namespace RankEvolve.Data.Datasets;

/// <summary>The files of a folder or an archive, and the parts that their names and first records suggest.</summary>
sealed class CollectionFolder(string name, IReadOnlyList<InputFile> files)
{
    public const string DefaultSplit = SplitColumn.Default;

    // Only so many are opened to see whether they make a dataset.
    const int FewFiles = 10;

    readonly IReadOnlyList<InputFile> files = WithoutCommonFolder(files);

    public string Name => name;

    /// <summary>The subfolders that are collections, as CQADupStack's forums are, unless this is one itself.</summary>
    public List<(string Name, CollectionFolder Folder)> Parts() => IsNamedCollection
        ? []
        :
        [
            .. files.Where(IsInFolder).GroupBy(Top)
                .Select(part => (part.Key, new CollectionFolder($"{name}/{part.Key}", [.. part])))
                .Where(part => part.Item2.IsPart),
        ];

    public bool HasSplits => Sorted[FileKind.Judgments].Count > 1;

    /// <summary>The files that can only be documents.</summary>
    public IEnumerable<InputFile> Pages => files.Where(file => IsDocumentPage(file) && !IsTable(file));

    Dictionary<FileKind, List<InputFile>> Sorted => field ??= FileKinds.Sort(files);

    bool IsCollection => Is(kind => Sorted[kind]);

    bool IsPart =>
        IsNamedCollection || (files.Count < FewFiles && IsCollection && Sorted[FileKind.Judgments].Count > 0);

    bool IsNamedCollection => Is(kind => FileKinds.Named(files, kind));

    /// <summary>The reading that names suggest, for the parts that the user did not name.</summary>
    public FileChoice Presume(DatasetSpec spec, string split)
    {
        if ((spec.Documents ?? spec.Queries ?? spec.Judgments) is null && Whole(split) is { } whole)
            return FileChoice.None with { Whole = whole };
        return new FileChoice(
            spec.Documents is null ? Checked(Free(FileKind.Documents)) : [],
            spec.Queries is null ? OfSplit(Free(FileKind.Queries), Schema.Queries, split) : [],
            spec.Judgments is null ? OfSplit(Free(FileKind.Judgments), Schema.Judgments, split) : []);

        // A file that the user gave one part plays no other.
        List<InputFile> Free(FileKind kind) => Sorted[kind].FindAll(file =>
            !Is(file, spec.Documents) && !Is(file, spec.Queries) && !Is(file, spec.Judgments));

        static bool Is(InputFile file, FileSpec? named) =>
            named is not null && Path.GetFullPath(named.Path) == Path.GetFullPath(file.Name);
    }

    /// <summary>
    /// The documents. With <paramref name="orEverything"/>, a folder that is no collection is itself them.
    /// </summary>
    public CorpusSource Documents(bool orEverything, DocumentOptions options, Action<string> warn)
    {
        var named = FileKinds.Named(files, FileKind.Documents);
        var hasNoCorpusFile = !IsNamedCollection && (named.Count == 0 || named.Exists(PageRecord.IsPage));
        return orEverything && hasNoCorpusFile && (files.All(PageRecord.IsPage) || !IsCollection)
            ? CorpusSource.OfFolder(name, files, options, warn)
            : Corpus(Checked(Sorted[FileKind.Documents]), options, warn);
    }

    public CorpusSource Corpus(List<InputFile> found, DocumentOptions options, Action<string> warn)
    {
        var tops = found.Select(Top).Distinct().ToList();
        if (tops.Count > 1 && Continues(tops[1], tops[0]))
            warn($"{name}: the documents are those of {List(tops)} together.");
        if (found is [var only] && IsFileOfRecords(only))
            return CorpusSource.OfFile(only, options, warn);
        var more = tops.Count > 1 ? $" and {tops.Count - 1:N0} more" : "";
        return CorpusSource.OfFolder($"{name}/{tops[0]}{more}", WithoutCommonFolder(found), options, warn);

        // The only file of a folder of documents is read, and hashed, as that folder.
        bool IsFileOfRecords(InputFile file) => IsInFolder(file)
            ? files.Any(other => other != file && Top(other) == Top(file) && !found.Contains(other))
                && !Sorted[FileKind.Documents].SequenceEqual(found)
            : KindOf(Top(file)) == FileKind.Documents || FileContent.MayHoldRecords(file);
    }

    /// <summary>The files that may hold records, but for those of other splits and the shards of a corpus.</summary>
    public List<InputFile> Tables(string split)
    {
        var tables = files.Where(file => IsTable(file) && !IsOfOtherSplit(file, split)).Except(Shards());
        var copies = tables.GroupBy(file => Path.ChangeExtension(file.RelativePath, null));
        return [.. copies.SelectMany(same => RecordReader.WithoutWorkbookCopies([.. same]))];
    }

    public long DataBytes(string split) => Tables(split).Concat(Shards()).Concat(Pages).Sum(file => file.Length);

    /// <summary>Every set of files that could be the documents.</summary>
    public List<List<InputFile>> Corpora(string split)
    {
        var single = Tables(split).Where(FileContent.MayBeDocuments).Select(file => new List<InputFile> { file });
        var pages = Pages.GroupBy(file => IsInFolder(file) ? Top(file) : "").Select(same => same.ToList());
        return [.. single.Concat(pages.Append(Shards()).Where(some => some.Count > 1))];
    }

    public List<List<InputFile>> Judgments(string split) =>
        [.. Tables(split).Where(FileContent.MayBeJudgments).Select(file => new List<InputFile> { file })];

    public List<List<InputFile>> Queries(string split) =>
        [.. Sorted[FileKind.Queries].Intersect(Tables(split)).Select(file => new List<InputFile> { file })];

    /// <summary>The files that were not read, and whether each may be data that the user meant to be.</summary>
    public IEnumerable<(InputFile File, bool IsData)> Unread(
        FileChoice choice, IReadOnlyList<string> named, string split)
    {
        var read = choice.All.Select(file => file.Name).Concat(named).ToList();
        var stems = read.Select(path => Path.ChangeExtension(path, null)).ToHashSet();
        var left = files.Except(choice.All).Where(file => !named.Any(path => IsWithin(file, path)));
        return left.Select((file, i) => (file, MayBeData(file, mayOpen: i < FewFiles) && !IsExpected(file)));

        static bool IsWithin(InputFile file, string path) =>
            $"{Path.GetFullPath(file.Name)}/".StartsWith($"{Path.GetFullPath(path)}/", StringComparison.Ordinal);

        static bool MayBeData(InputFile file, bool mayOpen) => RecordReader.Extensions.Contains(file.Extension)
            || KindOf(Top(file)) is not null || (IsInFolder(file) && IsDocumentPage(file))
            || (mayOpen && FileContent.Of([file]) is not null);

        // Another split, or the workbook that a file was saved from.
        bool IsExpected(InputFile file) => IsOfOtherSplit(file, split) || IsPassedSplit(file)
            || stems.Contains(Path.ChangeExtension(file.Name, null));

        bool IsPassedSplit(InputFile file) => choice.All.Any(one => HasSplit(one, split) && KindOf(Top(one)) is { } kind
            && Sorted[kind].Contains(file));
    }

    public InputException Lacks(Schema schema)
    {
        var held = files.Count == 0 ? "it is empty" : $"it holds {List(files.Select(Top).Distinct())}";
        var usual = string.Join(" or ", Usual(schema.Kind).Take(3));
        return new($"{name} has no {schema.Name}: {held}. Call the file {usual}, with any extension, "
            + "or name it in a configuration.")
        {
            Lacks = schema.Kind,
        };
    }

    public InputException LacksSplit(Schema schema, string split, IEnumerable<InputFile> found) => new(
        $"{name} has no {schema.Name} for the split \"{split}\", only {List(found.Select(f => f.RelativePath))}. "
        + "Pick a split by writing it after the dataset, as in \":dev\".");

    /// <summary>The file that is a dataset in itself, where the folder is not one.</summary>
    public WholeDataset? Whole(string split)
    {
        var candidates = files.Where(file => RecordReader.Extensions.Contains(file.Extension)).ToList();
        if (candidates.Count > FewFiles || IsCollection)
            return null;
        var wholes = candidates.Select(WholeDataset.Of).OfType<WholeDataset>().ToList();
        var held = wholes.ConvertAll(whole => whole.File);

        // Questions with their answers are no dataset if they are the corpus, or stand beside one.
        var corpus = FileKinds.Named(files, FileKind.Documents)
            .Where(file => IsExact(Top(file)) || !held.Contains(file))
            .ToHashSet();
        if (held.Count == 0 || !corpus.IsSubsetOf(wholes.Where(one => one.Pairs is null).Select(one => one.File)))
            return null;
        return (held.Count == 1 ? held : OfSplit(held, Schema.Judgments, split)) is [var file]
            ? wholes[held.IndexOf(file)]
            : null;
    }

    static bool Is(Func<FileKind, List<InputFile>> of) =>
        of(FileKind.Documents).Count > 0 && of(FileKind.Judgments).Count + of(FileKind.Queries).Count > 0;

    static bool IsTable(InputFile file) => RecordReader.Extensions.Contains(file.Extension)
        || (!IsInFolder(file) && HintOf(Top(file)) is not null && FileContent.MayHoldRecords(file));

    static bool IsOfOtherSplit(InputFile file, string split) => HasAnySplit(file) && !HasSplit(file, split);

    static bool AreShards(List<InputFile> files) => files.TrueForAll(file => file.RelativePath.Contains("-of-"))
        && files.DistinctBy(file => WithoutNumbers(file.RelativePath)).Count() == 1;

    static string List(IEnumerable<string> paths) => string.Join(", ", paths.Take(8));

    /// <summary>The files of records that are one corpus together, if names suggest such a corpus.</summary>
    List<InputFile> Shards() =>
        Sorted[FileKind.Documents] is [_, _, ..] found && found.Exists(IsTable) && Differing(found).Count == 1
            ? found
            : [];

    /// <summary>One name for each corpus among the files.</summary>
    static List<string> Differing(List<InputFile> found)
    {
        var tops = found.Select(Top).Distinct().ToList();
        return [.. tops.Where(top => !Continues(top, tops[0])).DistinctBy(WithoutNumbers)];
    }

    List<InputFile> Checked(List<InputFile> documents)
    {
        if (documents.Count == 0)
            throw Lacks(Sorted[FileKind.Judgments].Count == 0 && files.Count > 0 ? Schema.Judgments : Schema.Documents);
        var areLoosePages = FileKinds.Named(files, FileKind.Documents).Count == 0
            && documents.TrueForAll(PageRecord.IsPage);
        if (!areLoosePages && Differing(documents).Count > 1)
            throw Ambiguous(Schema.Documents, documents.GroupBy(Top).Select(top => (top.Key, PathOf([.. top]))));
        return documents;
    }

    // A file whose name has no split may have a column for it.
    List<InputFile> OfSplit(List<InputFile> found, Schema schema, string split)
    {
        var chosen = found.FindAll(file => HasSplit(file, split));
        if (chosen.Count == 0 && (split == DefaultSplit || schema.Kind == FileKind.Queries || found.Count == 1))
            chosen = found.FindAll(file => !HasAnySplit(file));

        // MTEB files its one set of queries under whichever split.
        if (chosen.Count == 0 && schema.Kind == FileKind.Queries && AreShards(found))
            chosen = found;
        return chosen switch
        {
            [] when found.Count > 0 => throw LacksSplit(schema, split, found),
            [] or [_] => chosen,
            _ when AreShards(chosen) => chosen,
            _ => throw Ambiguous(schema, chosen.Select(file => (file.RelativePath, file.Name))),
        };
    }

    InputException Ambiguous(Schema schema, IEnumerable<(string Short, string Path)> paths) => new(
        $"{name}: each of {List(paths.Select(one => one.Short))} could be the {schema.Name}. "
        + "Keep one, or name it in a configuration.")
    {
        Remedies = [.. paths.Select(one => new Remedy(schema.Kind, one.Path, new Dictionary<string, string>()))],
    };
}

using RankEvolve.Data.Formats;
using static RankEvolve.Data.Datasets.FileNames;

namespace RankEvolve.Data.Datasets;

/// <summary>Finds a collection's files in a folder or an archive.</summary>
sealed class CollectionFolder(string name, IReadOnlyList<InputFile> files)
{
    public const string DefaultSplit = SplitColumn.Default;

    // Only so many are opened to see whether they make a dataset.
    const int FewFiles = 10;

    readonly IReadOnlyList<InputFile> files = WithoutCommonFolder(files);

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

    Dictionary<FileKind, List<InputFile>> Sorted => field ??= FileKinds.Sort(files);

    bool IsCollection => Is(kind => Sorted[kind]);

    bool IsPart =>
        IsNamedCollection || (files.Count < FewFiles && IsCollection && Sorted[FileKind.Judgments].Count > 0);

    bool IsNamedCollection => Is(kind => FileKinds.Named(files, kind));

    /// <summary>
    /// The documents. With <paramref name="orEverything"/>, a folder that is no collection is itself them.
    /// </summary>
    public CorpusSource Documents(bool orEverything, DocumentOptions options, Action<string> warn)
    {
        var named = FileKinds.Named(files, FileKind.Documents);
        if (orEverything && !IsNamedCollection && (named.Count == 0 || named.Exists(PageRecord.IsPage))
            && (files.All(PageRecord.IsPage) || !IsCollection))
        {
            return CorpusSource.OfFolder(name, files, options, warn);
        }
        var found = Sorted[FileKind.Documents];
        if (found.Count == 0)
            throw Lacks(Sorted[FileKind.Judgments].Count == 0 && files.Count > 0 ? Schema.Judgments : Schema.Documents);

        var tops = found.Select(Top).Distinct().ToList();
        if (tops.Where(top => !Continues(top, tops[0])).DistinctBy(WithoutNumbers).Count() > 1
            && (named.Count > 0 || !found.TrueForAll(PageRecord.IsPage)))
        {
            throw Ambiguous(Schema.Documents, tops);
        }
        if (tops.Count > 1 && Continues(tops[1], tops[0]))
            warn($"{name}: the documents are those of {List(tops)} together.");
        if (found is [var only] && !IsInFolder(only) && (named.Count > 0 || FileContent.MayHoldRecords(only)))
            return CorpusSource.OfFile(only, options, warn);
        var more = tops.Count > 1 ? $" and {tops.Count - 1:N0} more" : "";
        return CorpusSource.OfFolder($"{name}/{tops[0]}{more}", WithoutCommonFolder(found), options, warn);
    }

    /// <summary>
    /// The queries or judgments of a split: one file or its shards, or none if there are none at all.
    /// </summary>
    public List<InputFile> Find(Schema schema, string split) => OfSplit(Sorted[schema.Kind], schema, split);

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

    /// <summary>The files that were not read, and whether each may be data that the user meant to be.</summary>
    public IEnumerable<(InputFile File, bool IsData)> Unread(IReadOnlySet<string> read)
    {
        var stems = read.Select(path => Path.ChangeExtension(path, null)).ToHashSet();
        var known = Sorted.Values.SelectMany(some => some).ToHashSet();
        return files.Except(Sorted[FileKind.Documents])
            .Where(file => !read.Any(path => $"{file.Name}/".StartsWith($"{path}/", StringComparison.Ordinal)))
            .Select((file, i) => (file, MayBeData(file, i < FewFiles) && !IsExpected(file)));

        static bool MayBeData(InputFile file, bool mayOpen) => RecordReader.Extensions.Contains(file.Extension)
            || KindOf(Top(file)) is not null || (mayOpen && FileContent.Of([file]) is not null);

        // Another split, or the workbook that a file was saved from.
        bool IsExpected(InputFile file) =>
            HasAnySplit(file) || known.Contains(file) || stems.Contains(Path.ChangeExtension(file.Name, null));
    }

    public InputException Lacks(Schema schema) => new(
        $"{name} has no {schema.Name}: "
        + $"{(files.Count == 0 ? "it is empty" : $"it holds {List(files.Select(Top).Distinct())}")}. "
        + $"Call the file {string.Join(" or ", Usual(schema.Kind).Take(3))}, "
        + "with any extension, or name it in a configuration.")
    {
        Lacks = schema.Kind,
    };

    public InputException LacksSplit(Schema schema, string split, IEnumerable<InputFile> found) => new(
        $"{name} has no {schema.Name} for the split \"{split}\", only {List(found.Select(f => f.RelativePath))}. "
        + "Pick a split by writing it after the dataset, as in \":dev\".");

    static bool Is(Func<FileKind, List<InputFile>> of) =>
        of(FileKind.Documents).Count > 0 && of(FileKind.Judgments).Count + of(FileKind.Queries).Count > 0;

    static bool AreShards(List<InputFile> files) => files.TrueForAll(file => file.RelativePath.Contains("-of-"))
        && files.DistinctBy(file => WithoutNumbers(file.RelativePath)).Count() == 1;

    static string List(IEnumerable<string> paths) => string.Join(", ", paths.Take(8));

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
            _ => throw Ambiguous(schema, chosen.Select(file => file.RelativePath)),
        };
    }

    InputException Ambiguous(Schema schema, IEnumerable<string> paths) => new(
        $"{name}: each of {List(paths)} could be the {schema.Name}. Keep one, or name it in a configuration.");
}

using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Sorts a dataset's files into documents, queries and judgments: by name, or else by content.</summary>
static class FileKinds
{
    // A folder with more is a folder of documents.
    const int MostOpened = 30;

    /// <summary>A file or a folder at the top of the dataset, and what its records and its name suggest.</summary>
    sealed record Entry(string Name, List<InputFile> Files, FileKind? Content, FileKind? Hint);

    /// <summary>Files called exactly by a usual name, or else with one among the words of their name.</summary>
    public static List<InputFile> Named(IReadOnlyList<InputFile> files, FileKind kind)
    {
        var near = files.GroupBy(FileNames.Top).Where(top => FileNames.KindOf(top.Key) == kind).ToList();
        var exact = near.FindAll(top => FileNames.IsExact(top.Key));
        if (exact is [var first] && kind == FileKind.Documents)
            exact.AddRange(near.Where(top => FileNames.Continues(top.Key, first.Key)));
        return RecordReader.WithoutWorkbookCopies([.. (exact.Count > 0 ? exact : near).SelectMany(top => top)]);
    }

    public static Dictionary<FileKind, List<InputFile>> Sort(IReadOnlyList<InputFile> files)
    {
        var sorted = Enum.GetValues<FileKind>().ToDictionary(kind => kind, kind => Named(files, kind));
        var absent = sorted.Keys.Where(kind => sorted[kind].Count == 0).OrderDescending().ToList();
        if (sorted[FileKind.Queries] is [var queries, ..] && FileContent.ListsRelevant(queries))
            absent.Remove(FileKind.Judgments);
        if (absent.Count == 0)
            return sorted;

        // Judgments may spell out their queries, so only a telling name adds a file of them.
        var needsHint = absent is [FileKind.Queries];
        var entries = Entries(files, top => !needsHint || FileNames.KindOf(top) is null);
        foreach (var kind in absent)
        {
            var fitting = Fitting(entries, kind).FindAll(one => !needsHint || one.Hint == kind);
            entries.RemoveAll(fitting.Contains);
            var moved = fitting.SelectMany(one => one.Files).ToList();

            // Every name of ESCI's says "queries", so one that misled is no evidence for the others.
            foreach (var others in sorted.Values.Where(others => others.Intersect(moved).Any()))
                others.RemoveAll(file => moved.Contains(file) || !IsSure(file));
            sorted[kind] = RecordReader.WithoutWorkbookCopies(moved);
        }
        if (sorted[FileKind.Documents].Count == 0 && sorted[FileKind.Judgments].Count > 0)
        {
            sorted[FileKind.Documents] =
                [.. files.Except(sorted.Values.SelectMany(taken => taken)).Where(IsDocumentPage)];
        }
        return sorted;

        bool IsSure(InputFile file) => FileNames.IsExact(FileNames.Top(file))
            || entries.Exists(one => one.Content == FileKind.Queries && one.Files.Contains(file));
    }

    static List<Entry> Entries(IReadOnlyList<InputFile> files, Func<string, bool> isWanted)
    {
        var tops = files.GroupBy(FileNames.Top).Where(top => top.Any(FileContent.MayHoldRecords)).ToList();
        return tops.Count > MostOpened ? [] :
        [
            .. tops.Where(top => isWanted(top.Key))
                .Select(top => new Entry(top.Key, [.. top], FileContent.Of(top), FileNames.HintOf(top.Key))),
        ];
    }

    // Queries with an id and a text look like documents, and judgments may be called "examples".
    static List<Entry> Fitting(List<Entry> entries, FileKind kind) => entries
        .FindAll(one => (one.Content ?? one.Hint) == kind
            || (one.Hint == kind && (one.Content == FileKind.Documents || kind == FileKind.Documents)))
        .Prefer(one => one.Hint == kind)
        .Prefer(one => one.Content == kind)
        .FindAll(one => !FileNames.IsExact(one.Name) || FileNames.KindOf(one.Name) == FileKind.Queries);

    static bool IsDocumentPage(InputFile file) =>
        PageRecord.IsPage(file) && !file.RelativePath.StartsWith("readme", StringComparison.OrdinalIgnoreCase);
}

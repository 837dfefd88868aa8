using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Sorts a dataset's files into documents, queries and judgments: by name, or else by content.</summary>
static class FileKinds
{
    // A folder with more is a folder of documents.
    const int MostOpened = 30;

    /// <summary>A file or a folder at the top of the dataset, and what its records and its name suggest.</summary>
    sealed record Entry(string Name, List<InputFile> Files, FileKind? Content, FileKind? Hint)
    {
        // Queries with an id and a text look like documents, and judgments may be called "examples".
        public bool MayBe(FileKind kind)
        {
            var isNameEnough = Content is null or FileKind.Documents || kind == FileKind.Documents;
            return Content == kind || (Hint == kind && isNameEnough);
        }

        public bool IsSettled => FileNames.IsExact(Name) && FileNames.KindOf(Name) != FileKind.Queries;
    }

    /// <summary>Files called exactly by a usual name, or else with one among the words of their name.</summary>
    public static List<InputFile> Named(IReadOnlyList<InputFile> files, FileKind kind)
    {
        var near = files.GroupBy(FileNames.Top).Where(top => FileNames.KindOf(top.Key) == kind).ToList();
        var exact = near.FindAll(top => FileNames.IsExact(top.Key));
        if (exact is [var first] && kind == FileKind.Documents)
            exact.AddRange(near.Where(top => FileNames.Continues(top.Key, first.Key)));
        var chosen = exact.Count > 0 ? exact : near;
        return RecordReader.WithoutWorkbookCopies([.. chosen.SelectMany(top => top)]);
    }

    public static Dictionary<FileKind, List<InputFile>> Sort(IReadOnlyList<InputFile> files)
    {
        var sorted = Enum.GetValues<FileKind>().ToDictionary(kind => kind, kind => Named(files, kind));
        var absent = sorted.Keys.Where(kind => sorted[kind].Count == 0).OrderDescending().ToList();
        if (sorted[FileKind.Queries] is [var queries, ..] && FileContent.ListsRelevant(queries))
            absent.Remove(FileKind.Judgments);

        // Judgments may spell out their queries, so only a telling name adds a file of them.
        var entries = Entries(files, top => absent is [FileKind.Queries] ? IsHintedQueries(top) : absent.Count > 0);
        foreach (var kind in absent)
            Fill(sorted, kind, entries);

        if (sorted[FileKind.Documents].Count == 0 && sorted[FileKind.Judgments].Count > 0)
        {
            var left = files.Except(sorted.Values.SelectMany(taken => taken));
            sorted[FileKind.Documents] = [.. left.Where(FileNames.IsDocumentPage)];
        }
        return sorted;

        static bool IsHintedQueries(string top) =>
            FileNames.KindOf(top) is null && FileNames.HintOf(top) == FileKind.Queries;
    }

    static List<Entry> Entries(IReadOnlyList<InputFile> files, Func<string, bool> isWanted)
    {
        var tops = files.GroupBy(FileNames.Top).Where(top => top.Any(FileContent.MayHoldRecords)).ToList();
        if (tops.Count > MostOpened)
            return [];
        var wanted = tops.FindAll(top => isWanted(top.Key));
        return wanted.ConvertAll(top => new Entry(top.Key, [.. top], FileContent.Of(top), FileNames.HintOf(top.Key)));
    }

    /// <summary>Gives a kind the entries that fit it best, and takes them from the others.</summary>
    static void Fill(Dictionary<FileKind, List<InputFile>> sorted, FileKind kind, List<Entry> entries)
    {
        var fitting = entries.FindAll(one => one.MayBe(kind))
            .Prefer(one => one.Hint == kind)
            .Prefer(one => one.Content == kind)
            .FindAll(one => !one.IsSettled);
        entries.RemoveAll(fitting.Contains);
        var moved = fitting.SelectMany(one => one.Files).ToList();

        // Every name of ESCI's says "queries", so one that misled is no evidence for the others.
        foreach (var misled in sorted.Values.Where(named => named.Intersect(moved).Any()))
            misled.RemoveAll(file => moved.Contains(file) || !IsSure(file));
        sorted[kind] = RecordReader.WithoutWorkbookCopies(moved);

        bool IsSure(InputFile file) => FileNames.IsExact(FileNames.Top(file))
            || entries.Exists(one => one.Content == FileKind.Queries && one.Files.Contains(file));
    }
}

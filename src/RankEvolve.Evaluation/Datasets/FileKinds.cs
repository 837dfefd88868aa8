using RankEvolve.Evaluation.Formats;

namespace RankEvolve.Evaluation.Datasets;

/// <summary>
/// Sorts a dataset's files into documents, queries and judgments: by name, and failing that by content.
/// </summary>
static class FileKinds
{
    // A folder with more is a folder of documents.
    const int MostOpened = 30;

    /// <summary>
    /// Files called exactly by a usual name, or failing that, with one among the words of their name.
    /// </summary>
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
        var tops = files.GroupBy(FileNames.Top).ToList();
        var absent = sorted.Keys.Where(kind => sorted[kind].Count == 0).ToList();
        if (absent.Count == 0)
            return sorted;

        var opened = tops.Where(top => top.Any(MayHoldRecords)).ToList() is { Count: <= MostOpened } few ? few : [];
        var found = opened.Where(top => absent is not [FileKind.Queries] || FileNames.KindOf(top.Key) is null)
            .Select(top => (Top: top, Content: ContentOf(top), Hint: FileNames.HintOf(top.Key)))
            .ToList();
        if (found.Exists(one => one.Content == FileKind.Queries && sorted[FileKind.Queries].Contains(one.Top.First())
            && Peek(one.Top.First(), Schema.Queries) is [var row, ..] && Has(row, Schema.Queries["relevant"].Names)))
        {
            absent.Remove(FileKind.Judgments);
        }
        foreach (var kind in absent.OrderDescending())
        {
            var fitting = found.FindAll(
                one => (one.Content ?? one.Hint) == kind || (one.Hint == kind && one.Content == FileKind.Documents));
            fitting = fitting.FindAll(one => one.Hint == kind) is [_, ..] hinted
                ? hinted
                : kind == FileKind.Queries && sorted[FileKind.Judgments].Count > 0 && absent.Count == 1 ? [] : fitting;
            fitting = fitting.FindAll(one => one.Content == kind) is [_, ..] sure ? sure : fitting;
            fitting.RemoveAll(
                one => FileNames.IsExact(one.Top.Key) && FileNames.KindOf(one.Top.Key) != FileKind.Queries);
            found.RemoveAll(fitting.Contains);
            var moved = fitting.SelectMany(one => one.Top).ToHashSet();

            // Every name of ESCI's says "queries", so one that misled is no evidence for the others.
            foreach (var others in sorted.Values.Where(others => others.Exists(moved.Contains)))
                others.RemoveAll(
                    file =>
                        moved.Contains(file)
                            || !(FileNames.IsExact(FileNames.Top(file))
                                || found.Exists(one => one.Top.Contains(file) && one.Content == FileKind.Queries)));
            sorted[kind] = RecordReader.WithoutWorkbookCopies([.. files.Where(moved.Contains)]);
        }
        if (sorted[FileKind.Documents].Count == 0 && sorted[FileKind.Judgments].Count > 0)
        {
            sorted[FileKind.Documents] = [.. files.Except(sorted.Values.SelectMany(taken => taken)).Where(file =>
                PageRecord.IsPage(file)
                    && !file.RelativePath.StartsWith("readme", StringComparison.OrdinalIgnoreCase))];
        }
        return sorted;
    }

    static bool MayHoldRecords(InputFile file) =>
        !PageRecord.IsPage(file) || (file.Extension is ".txt" or ".text" && !FileNames.IsInFolder(file));

    static FileKind? ContentOf(IEnumerable<InputFile> files) =>
        files.Where(MayHoldRecords).Take(3).Select(ContentOf).Distinct().ToList() is [var only] ? only : null;

    /// <summary>What the first record's columns say.</summary>
    static FileKind? ContentOf(InputFile file)
    {
        var judgments = Schema.Judgments;
        var rows = Peek(file, judgments);
        if (rows is [var row, ..])
        {
            var isGraded = Has(row, [.. judgments["grade"].Names, .. judgments["clicks"].Names])
                && (!row.Names.Contains("judgments.grade") || Row.IsNumber(Row.Text(row.Find("grade"))));
            var isRun = Has(row, ["rank"]) && row.Find("relevance", "grade", "rel", "label", "rating") is null;
            var lists = Schema.Queries["relevant"].Names;
            if (Has(row, [.. judgments["query"].Names.Except(["topic", "num", "number"]), .. judgments["text"].Names])
                && !isRun
                && (isGraded ? Has(row, judgments["document"].Names) : !row.Names.Contains("judgments.grade")
                    && Has(row, judgments["document"].Names.Except(["id", "url", .. lists]))))
            {
                return FileKind.Judgments;
            }
            if (row.Names is ["1", "2", "3", "4"] && rows.TrueForAll(one => one.Values[1] is "0" or "Q0"))
                return FileKind.Judgments;
        }
        if (Peek(file, Schema.Documents) is not [var first, ..])
            return null;
        var hasText = Has(first, Schema.Documents["text"].Names);
        return Has(first, Schema.Queries["relevant"].Names)
            || (Has(first, judgments["text"].Names.Except(["keywords", "keyword"])) && !hasText)
            || (Has(first, ["queryid", "qid"]) && hasText) ? FileKind.Queries
            : Schema.Documents.Fits(first.Names) ? FileKind.Documents
            : null;
    }

    static bool Has(Row row, IEnumerable<string> keys) => row.Names.Select(Schema.LeafKey).Intersect(keys).Any();

    static List<Row> Peek(InputFile file, Schema schema)
    {
        try
        {
            return [.. RecordReader.Read(file, new FileAccount(schema, file.Name, _ => { })).Take(3)];
        }
        catch (InputException)
        {
            // If its name gets it chosen, reading it says what is wrong.
            return [];
        }
    }
}

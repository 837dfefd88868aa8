using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>What the name of a file or folder in a dataset says of it.</summary>
static class FileNames
{
    // In this order, because "query-doc-judgments.csv" holds judgments and "doc-queries.tsv" holds queries.
    static readonly (FileKind Kind, string Usual, string Hints)[] Kinds =
    [
        (FileKind.Judgments, "qrels judgments judgements qrel relevance ratings labels",
            "label judgment judgement annotations clicks events rel groundtruth truth gold golden"),
        (FileKind.Queries, "queries topics query questions examples", "qry que queryset searches keywords"),
        (FileKind.Documents, "corpus docs documents collection passages doc",
            "products product items catalog catalogue articles posts pages movies faq chunks knowledge all bulk dump"),
    ];

    public static string[] Usual(FileKind kind) => Kinds.First(one => one.Kind == kind).Usual.Split(' ');

    /// <summary>The kind that has a usual name among the words before the first dot.</summary>
    public static FileKind? KindOf(string name) => First(Stem(name), one => one.Usual);

    /// <summary>The kind that any part of the name suggests, as in "shop.docs.csv", "cran.qry" or "cranqrel".</summary>
    public static FileKind? HintOf(string name) =>
        name.Contains("qrel", StringComparison.OrdinalIgnoreCase) ? FileKind.Judgments
        : name.EndsWith(".doc", StringComparison.OrdinalIgnoreCase) ? null
        : First(Words(name), one => $"{one.Usual} {one.Hints}");

    /// <summary>By the file's own name, or by that of the folder at the top that holds it.</summary>
    public static NameRank RankOf(InputFile file, FileKind kind)
    {
        string[] names = [Top(file), Path.GetFileName(file.RelativePath)];
        return names.Max(name => KindOf(name) == kind ? IsExact(name) ? NameRank.Exact : NameRank.Usual
            : HintOf(name) == kind ? NameRank.Hint
            : NameRank.None);
    }

    /// <summary>Whether it has no word but a usual name and a split.</summary>
    public static bool IsExact(string name) =>
        Stem(name).Except(SplitColumn.Usual).Count() == 1 && KindOf(name) is not null;

    /// <summary>Whether it is "documents-2.csv" to the other's "documents.csv".</summary>
    public static bool Continues(string name, string first) =>
        Stem(name) is [.. var words, { Length: 1 or 2 } number] && number.All(char.IsAsciiDigit)
        && words.Except(["part"]).SequenceEqual(Stem(first)) && Path.GetExtension(name) == Path.GetExtension(first);

    /// <summary>Shards differ only in their numbers, as in corpus-00.jsonl and corpus-01.jsonl.</summary>
    public static string WithoutNumbers(string name) => string.Concat(name.Where(c => !char.IsDigit(c)));

    public static bool HasSplit(InputFile file, string split) => Words(split).All(Words(file.RelativePath).Contains);

    public static bool HasAnySplit(InputFile file) => Words(file.RelativePath).Intersect(SplitColumn.Usual).Any();

    /// <summary>The file, or the folder at the top of the dataset that holds it.</summary>
    public static string Top(InputFile file) => file.RelativePath.Split('/', 2)[0];

    /// <summary>What a message calls the files: the one, or the folder that holds them all.</summary>
    public static string PathOf(List<InputFile> some)
    {
        var first = some[0];
        if (some.Count == 1)
            return first.Name;
        var root = first.Name[..^first.RelativePath.Length];
        return some.TrueForAll(file => Top(file) == Top(first))
            ? root + Top(first)
            : $"{first.Name} and {some.Count - 1:N0} more";
    }

    public static bool IsInFolder(InputFile file) => file.RelativePath.Contains('/');

    public static bool IsDocumentPage(InputFile file) =>
        PageRecord.IsPage(file) && !file.RelativePath.StartsWith("readme", StringComparison.OrdinalIgnoreCase);

    /// <summary>An archive usually wraps its files in a folder.</summary>
    public static IReadOnlyList<InputFile> WithoutCommonFolder(IReadOnlyList<InputFile> files)
    {
        while (files.Count > 0 && files.All(file => IsInFolder(file) && Top(file) == Top(files[0])))
            files = [.. files.Select(file => file with { RelativePath = file.RelativePath.Split('/', 2)[1] })];
        return files;
    }

    static FileKind? First(string[] words, Func<(FileKind Kind, string Usual, string Hints), string> names) =>
        Kinds.Where(one => names(one).Split(' ').Intersect(words).Any()).Select(one => (FileKind?)one.Kind)
            .FirstOrDefault();

    // "qrels.dl19.txt" is called qrels; the ".doc" of "notes.doc" is no name.
    static string[] Stem(string name) =>
        Words(Path.GetExtension(name) is ".qrels" or ".topics" ? name : name.Split('.')[0]);

    static string[] Words(string path) =>
        path.ToLowerInvariant().Split(['/', '.', '-', '_', ' '], StringSplitOptions.RemoveEmptyEntries);
}

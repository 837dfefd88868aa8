using System.Text;
using System.Text.RegularExpressions;

namespace RankEvolve.Data.Formats;

/// <summary>Streams any file as flat records. Text formats and dialects are told by content, not by name.</summary>
static partial class RecordReader
{
    public static IReadOnlyList<string> Extensions { get; } =
        [".jsonl", ".ndjson", ".json", ".csv", ".tsv", ".parquet", ".trec", ".sgml", ".sgm", ".xml", ".xlsx"];

    public static IEnumerable<Row> Read(InputFile file, FileAccount account)
    {
        var rows = Container(file, account);
        return account.Schema.Kind == FileKind.Judgments ? UbiEvents.Read(rows, account) : rows;
    }

    /// <summary>People keep the workbook beside the CSV that they saved from it.</summary>
    public static List<InputFile> WithoutWorkbookCopies(List<InputFile> files) =>
        files.FindAll(file => file.Extension is not (".xlsx" or ".xls" or ".ods")) is [_, ..] others ? others : files;

    static IEnumerable<Row> Container(InputFile file, FileAccount account)
    {
        if (file.Extension is ".parquet" or ".xlsx" && file.Length < 1024)
        {
            using var stream = file.Open();
            var start = new byte[64];
            CheckFetched(file, start.AsSpan(0, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)));
        }
        return file.Extension switch
        {
            ".parquet" => Nested("Parquet", ParquetRecords.Read(file), account),
            ".xlsx" => WorkbookRecords.Read(file, account),
            ".xls" or ".ods" or ".numbers" => throw new InputException(
                $"{file.Name} is a workbook of a kind that is not read. Save it as .xlsx or CSV and name that file."),
            ".yaml" or ".yml" => throw new InputException($"{file.Name}: YAML is not read as data. Save it as JSON."),
            ".bz2" or ".xz" or ".zst" or ".7z" or ".rar" or ".z" =>
                throw new InputException($"{file.Name}: only gzip, zip and tar are unpacked. Unpack it first."),
            _ when Archive.IsArchive(file) =>
                throw new InputException($"{file.Name}: archives nest at most two deep. Unpack the outer one."),
            _ => Text(file, account),
        };
    }

    static IEnumerable<Row> Text(InputFile file, FileAccount account)
    {
        using var input = new TextInput(file, account.Warn);
        input.Widen();
        CheckFetched(file, input.Window);
        var start = Encoding.UTF8.GetString(input.Window[..Math.Min(input.Window.Length, 1 << 16)]).TrimStart();
        var (kind, delimited) = (account.Schema.Kind, file.Extension is ".csv" or ".tsv");
        var rows = start switch
        {
            _ when file.Extension is ".json" or ".jsonl" or ".ndjson" => Json(),
            ['{' or '[', ..] when !delimited => Json(),
            ['<', ..] when !delimited && (kind == FileKind.Documents ? TrecDocument() : TrecTopic()).IsMatch(start)
                && kind != FileKind.Judgments => As("TREC SGML", TrecRecords.Read(input, kind)),
            ['<', ..] when !delimited => Nested("XML", XmlRecords.Read(file, account), account),
            _ when Smart.Starts(start) => As(Smart.Layout, Smart.Read(input, kind)),
            _ when kind == FileKind.Judgments && RankLib.Starts(start) => As("RankLib", RankLib.Read(input)),
            _ => DelimitedRecords.Read(input, account),
        };
        foreach (var row in rows)
            yield return row;

        IEnumerable<Row> As(string layout, IEnumerable<Row> read)
        {
            account.Layout = layout;
            return read;
        }

        IEnumerable<Row> Json() => Nested(
            "JSON",
            BulkActions.Read(
                JsonRecords.Read(input, account.Schema)
                    .SelectMany(one => Wrappers.Open(one.Node, one.IsWhole, account)),
                account),
            account);
    }

    static IEnumerable<Row> Nested(string layout, IEnumerable<Node> nodes, FileAccount account)
    {
        account.Layout = layout;
        return account.Schema.Kind == FileKind.Judgments
            ? nodes.SelectMany(node => NestedJudgments.Rows(node, account))
            : nodes.SelectMany(node => account.IsWholeDataset ? Squad.Questions(node, account) : [node])
                .SelectMany(node => Groups.Open(node, account.Schema))
                .Select(node => node.Flat());
    }

    static void CheckFetched(InputFile file, ReadOnlySpan<byte> start)
    {
        if (start.StartsWith("version https://git-lfs."u8))
            throw new InputException($"{file.Name} is a Git LFS pointer, not the data. Run `git lfs pull` beside it.");
    }

    [GeneratedRegex(@"<docno[\s>]", RegexOptions.IgnoreCase)]
    private static partial Regex TrecDocument();

    [GeneratedRegex(@"<top[\s>]|<topic[\s>][^<]*<[a-z]", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex TrecTopic();
}

using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>What the first records of a file say that it holds.</summary>
static class FileContent
{
    static readonly Schema Judgments = Schema.Judgments;
    static readonly string[] Lists = Schema.Queries["relevant"].Names;

    // A document may have keywords too.
    static readonly string[] Words = [.. Judgments["text"].Names.Except(["keywords", "keyword", "term"])];

    public static bool MayHoldRecords(InputFile file) =>
        !PageRecord.IsPage(file) || (file.Extension is ".txt" or ".text" && !FileNames.IsInFolder(file));

    /// <summary>Null unless the first files agree.</summary>
    public static FileKind? Of(IEnumerable<InputFile> files) =>
        files.Where(MayHoldRecords).Take(3).Select(Of).Distinct().ToList() is [var only] ? only : null;

    /// <summary>Whether these queries list their relevant documents, with no grades.</summary>
    public static bool ListsRelevant(InputFile file) =>
        Peek(file, Schema.Queries) is [var row, ..] && Has(row, Lists) && Of(file) == FileKind.Queries;

    public static bool MayBeDocuments(InputFile file) => FileNames.RankOf(file, FileKind.Documents) > NameRank.None
        || Of(file) is null or FileKind.Documents;

    /// <summary>Whether its rows name queries, and are not a run's. What else they name, only a trial tells.</summary>
    public static bool MayBeJudgments(InputFile file)
    {
        var isCalledSo = FileNames.RankOf(file, FileKind.Judgments) > NameRank.None;
        if (Peek(file, Judgments) is not [var row, ..] rows)
            return isCalledSo;
        return !IsRun(row) && (isCalledSo || HasQuery(row) || rows.TrueForAll(IsTrec));
    }

    /// <summary>Whether its grades stand beside a system's answers.</summary>
    public static bool RatesAnswers(InputFile file) => Peek(file, Judgments) is [var row, ..]
        && Has(row, Judgments["grade"].Names) && Has(row, ["answer", "response", "answerllm", "generatedanswer"]);

    static FileKind? Of(InputFile file)
    {
        if (Peek(file, Judgments) is [var row, ..] rows && (IsJudgment(row) || rows.TrueForAll(IsTrec)))
            return FileKind.Judgments;
        if (Peek(file, Schema.Documents) is not [var first, ..])
            return null;
        var isQuery = Has(first, Lists)
            || Has(first, Has(first, Schema.Documents["text"].Names) ? ["queryid", "qid"] : Words);
        return isQuery ? FileKind.Queries : Schema.Documents.Fits(first.Names) ? FileKind.Documents : null;
    }

    static bool IsJudgment(Row row)
    {
        // Any object of objects can be read as judgments keyed by query.
        var isKeyed = row.Names is ["qid", "judgments.doc_id", _, ..];
        var isGraded = isKeyed
            ? Row.IsNumber(Row.Text(row.Find("grade")))
            : Has(row, [.. Judgments["grade"].Names, .. Judgments["clicks"].Names]);
        var ids = Judgments["document"].Names;
        return HasQuery(row) && !IsRun(row)
            && (isGraded ? Has(row, ids) : !isKeyed && Has(row, ids.Except(["id", "url", .. Lists])));
    }

    static bool HasQuery(Row row) => Has(row, [.. Judgments["query"].Names.Except(QueryColumns.LooseNames), .. Words]);

    static bool IsRun(Row row) => Has(row, ["rank"]) && !Has(row, ["relevance", "grade", "rel", "label", "rating"]);

    static bool IsTrec(Row row) => row is { Names: ["1", "2", "3", "4"], Values: [_, "0" or "Q0", ..] };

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

namespace RankEvolve.Data.Formats;

/// <summary>Quepid's CSV exports, which also list the queries and results that nobody rated.</summary>
static class Quepid
{
    public static bool IsExport(string[] names) =>
        names is ["query", "docid", ..] or ["query", "doc_id", "rating"] or ["Team Name", "Case Name", ..];

    /// <summary>A query that nobody rated stands alone on its row.</summary>
    public static bool IsUnratedQuery(string[] cells, string[] names) => cells is [var only]
        ? only.IndexOfAny([';', '\t', '|']) < 0 && Schema.Judgments["text"].Usual.Contains(Schema.Key(names[0]))
        : IsExport(names) && names[cells.Length] == "Doc ID";

    /// <summary>A book has a column for each rater, called by their name.</summary>
    public static bool IsBook(InputTable table) => table.Rows[0].Names is ["query", "docid", _, _, ..]
        && !table.Free.Exists(one => GradeNames.IsOther(one) && !one.Name.Any(char.IsUpper));

    public static void RefuseSnapshot(InputTable table)
    {
        if (table.Rows[0].Names is ["Snapshot Name", ..])
            throw table.Error("this is a snapshot of results, and has no ratings. Export the case's ratings instead.");
    }
}

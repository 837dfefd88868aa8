namespace RankEvolve.Evaluation.Formats;

/// <summary>Finds the judgments' column of document ids, together with the corpus's column that has them.</summary>
static class DocumentColumn
{
    /// <summary>One way to join judgments to documents, and the document that it finds for each id.</summary>
    sealed record Join(InputColumn Judged, InputColumn Id, long[] Records)
    {
        public double Share { get; } = Records.Length == 0 ? 0 : Records.Average(record => record > 0 ? 1.0 : 0);
    }

    /// <summary>The judgments' column, and the corpus's if that is not the one in use.</summary>
    public static (InputColumn Judged, string? Id) Choose(InputTable table, KnownIds? documents)
    {
        var named = table.Named("document");
        var usual = named is null ? table.Candidates("document") : [named];
        var others = table.Free.Where(one => named is null && !usual.Contains(one) && !IsOtherRole(one, table.Schema)
            && one.Key != "" && (usual.Count == 0 || one.EndsWith("id", "sku") || IsIdName(one)));
        var candidates = usual.Concat(others).OrderBy(IsMereCount).ToList();
        var likely = candidates
            .SelectMany(judged => (documents?.Columns ?? []).Select(id => (Judged: judged, Id: id)))
            .Where(one => KnownIds.LookAlike(one.Judged, one.Id))
            .ToList();

        // The corpus is read for its ids only when names and looks leave a doubt.
        var isPlain = likely is [var only] && usual.Contains(only.Judged) && only.Id == documents!.Columns[0];
        if (isPlain || likely.Count == 0 || Best(table, Joins(likely, documents!), usual) is not { } best)
        {
            var first = isPlain ? likely[0].Judged : candidates.Find(usual.Contains) ?? throw table.Lacks("document");
            return (named ?? table.Take("document", first, InputTable.ByName), null);
        }
        if (named is null)
            table.Take("document", best.Judged, $"{best.Share:P0} of its values are ids of documents");
        return (best.Judged, best.Id == documents!.Columns[0] ? null : best.Id.Name);

        bool IsIdName(InputColumn column) => documents?.Columns.Any(id => id.Key == column.Key) == true;
    }

    /// <summary>The share of a column's values that are ids of the corpus.</summary>
    public static double[] Shares(List<InputColumn> columns, KnownIds documents) =>
        [.. Joins([.. columns.Select(column => (column, documents.Columns[0]))], documents).Select(join => join.Share)];

    static List<Join> Joins(List<(InputColumn Judged, InputColumn Id)> pairs, KnownIds documents)
    {
        var found = documents.Locate(pairs.Select(pair => pair.Judged).Distinct().SelectMany(Ids));
        var byColumn = documents.Columns.Zip(found).ToDictionary();
        return pairs.ConvertAll(pair => new Join(
            pair.Judged,
            pair.Id,
            [.. Ids(pair.Judged).Select(id => byColumn[pair.Id].GetValueOrDefault(KnownIds.Canonical(id)))]));

        static IEnumerable<string> Ids(InputColumn column) => column.Values.SelectMany(IdList.Of);
    }

    static Join? Best(InputTable table, List<Join> joins, List<InputColumn> usual)
    {
        var most = joins.Max(join => join.Share);
        joins = joins.FindAll(join => join.Share > 0 && 2 * join.Share >= most);
        joins = joins.FindAll(join => joins.Find(other => other.Records.SequenceEqual(join.Records)) == join);
        Func<Join, bool>[] preferences =
        [
            join => !IsMereCount(join.Judged),
            join => join.Judged.Key == join.Id.Key && join.Id.Key != "id",
            join => usual.Contains(join.Judged),
            join => join.Id.EndsWith("id", "sku", "key", "no") || Schema.Documents.Knows(join.Id.Key),
            join => join.Judged.Key == join.Id.Key,
            join => join.Share >= 0.9 * most,
        ];
        foreach (var preferred in preferences)
            joins = joins.Where(preferred).ToList() is [_, ..] kept ? kept : joins;
        return joins switch
        {
            [] or [_] => joins.FirstOrDefault(),
            _ when joins.Exists(join => join.Judged != joins[0].Judged) =>
                throw table.Undecided("document", joins.Select(join => join.Judged).Distinct()),
            _ => throw table.Error(
                $"{Place.Quote(joins[0].Judged.Name)} could refer to the documents' "
                + $"{InputColumn.List(joins.Select(join => join.Id), " or ")}. "
                + "Name the right one in a configuration, under documents: columns: id."),
        };
    }

    // A row's own number may well be some document's too.
    static bool IsMereCount(InputColumn column) => column.Key is "id" or "index" or "unnamed0" && column.IsUnique;

    static bool IsOtherRole(InputColumn column, Schema schema) =>
        column.Key.Contains("query") || GradeColumns.IsNoGrade(column) && !column.EndsWith("id")
        || schema.Roles.Any(role => role.Name != "document" && role.Names.Contains(column.Key));
}

namespace RankEvolve.Data.Formats;

/// <summary>Finds the judgments' column of document ids, together with the corpus's column that has them.</summary>
static class DocumentColumn
{
    const double JoiningShare = 0.5;

    static readonly string[] DocumentWords = ["ids", "doc", "chunk", "passage", "relevant", "gold"];

    // Such columns hold ids too, of documents that nobody called relevant.
    static readonly string[] OtherDocuments = ["retrieved", "negative", "irrelevant", "excluded", "predicted"];

    /// <summary>One way to join judgments to documents, and the record that it finds for each id of each row.</summary>
    sealed record Join(InputColumn Judged, InputColumn Id, (int Row, long Record)[] Found)
    {
        public double Share { get; } = Found.Length == 0 ? 0 : Found.Average(one => one.Record > 0 ? 1.0 : 0);

        /// <summary>Whether both give each row the same documents, in any order and however often.</summary>
        public bool AgreesWith(Join other) => other == this || Found.ToHashSet().SetEquals(other.Found);
    }

    /// <summary>The judgments' column, and the corpus's if that is not the one in use.</summary>
    public static (InputColumn Judged, string? Id) Choose(InputTable table, KnownIds? documents)
    {
        var ids = documents?.Columns ?? [];
        var named = table.Named("document");
        var usual = named is null ? table.Candidates("document") : [named];
        if (named is null && table.Candidates("grade").Count == 0)
            RefuseNumbered(table);
        var candidates = usual.Concat(named is null ? Others(table, usual, ids) : []).OrderBy(IsMereCount).ToList();
        var likely = candidates.SelectMany(judged => ids.Select(id => (Judged: judged, Id: id)))
            .Where(one => KnownIds.LookAlike(one.Judged, one.Id) && MayReplace(ids[0], one.Id, one.Judged))
            .ToList();

        // The corpus is read for its ids only when names and looks leave a doubt.
        var isPlain = likely is [var only] && usual.Contains(only.Judged) && only.Id == ids[0];
        var best = isPlain || likely.Count == 0 ? null : Best(table, Joins(likely, documents!), usual, documents!);
        var chosen = best?.Judged ?? (isPlain ? likely[0].Judged : candidates.Find(usual.Contains));
        if (named is null && documents is not null && !(best?.Share >= JoiningShare)
            && Unlikely(table, chosen, candidates, documents) is { } found)
        {
            (best, chosen) = (found, found.Judged);
        }
        if (chosen is null)
            throw table.Lacks("document");
        if (named is null)
        {
            var why = best is null ? InputTable.ByName : $"{best.Share:0%} of its values are ids of documents";
            table.Take("document", chosen, why);
        }
        return (chosen, best is null || best.Id == ids[0] ? null : best.Id.Name);
    }

    /// <summary>The share of each column's values that are ids of the corpus.</summary>
    public static double[] Shares(List<InputColumn> columns, KnownIds documents) =>
        [.. Joins([.. columns.Select(column => (column, documents.Columns[0]))], documents).Select(join => join.Share)];

    /// <summary>Whether a column's key says that its values stand for documents.</summary>
    public static bool IsCalledDocument(string key) => Schema.Judgments["document"].Names.Contains(key)
        || key.EndsWith("id", StringComparison.Ordinal) || DocumentWords.Any(key.Contains);

    /// <summary>A column of any name that holds documents' ids, where the likeliest column holds none.</summary>
    static Join? Unlikely(InputTable table, InputColumn? likeliest, List<InputColumn> tried, KnownIds documents)
    {
        var id = documents.Columns[0];
        if (likeliest is not null && likeliest.Filled.Intersect(id.Filled).Count() >= 0.1 * likeliest.Distinct)
            return null;

        // Any count or grade is some document's number.
        var others = table.Free.Except(tried).Where(one => !one.Key.Contains("query") && !IsOfOtherDocuments(one))
            .Where(one => !one.IsNumeric || (IsCalledDocument(one.Key) && !IsMereCount(one)));
        var pairs = (from judged in others
                     from column in documents.Columns
                     where KnownIds.LookAlike(judged, column) && MayReplace(id, column, judged)
                     select (judged, column)).ToList();
        if (pairs.Count == 0)
            return null;

        var joins = Joins(likeliest is null ? pairs : [.. pairs, (likeliest, id)], documents);
        if (joins.Exists(join => join.Judged == likeliest && join.Share >= 0.1))
            return null;
        var good = joins.FindAll(join => join.Share >= JoiningShare);
        return good.Count > 0 ? Best(table, good, [], documents) : null;
    }

    static bool IsOfOtherDocuments(InputColumn column) => OtherDocuments.Any(column.Key.Contains);

    /// <summary>The columns without a usual name that could hold the ids all the same.</summary>
    static IEnumerable<InputColumn> Others(InputTable table, List<InputColumn> usual, IReadOnlyList<InputColumn> ids)
    {
        var isGraded = table.Candidates("grade").Count > 0;
        var isTelling = usual.Exists(one => one.Key != "id" && one.EndsWith("id", "sku", "docno"));
        var isCount = usual.TrueForAll(id => IsMereCount(id) && id.IsRising);
        return table.Free.Except(usual).Where(one => !IsOtherRole(one) && (usual.Count == 0
            || ids.Any(id => id.Key == one.Key)
            || (!isTelling && one.EndsWith("id", "sku"))
            || (isCount && (isGraded || !one.IsScale))));

        bool IsOtherRole(InputColumn column) => column.Key switch
        {
            "page" or "source" => column.IsScale && usual.Count > 0,
            "relevant" => column.IsScale && !column.Values.Any(value => value is string[]),
            var key => key == "" || key.Contains("query") || IsOfOtherDocuments(column)
                || (GradeNames.IsOther(column) && !column.EndsWith("id"))
                || table.Schema.Roles.Any(role => role.Name != "document" && role.Names.Contains(key)),
        };
    }

    // A count of views may have some of the same numbers as the ids.
    static bool MayReplace(InputColumn current, InputColumn other, InputColumn judged) =>
        other == current || !other.IsNumeric || DocumentRoles.IsCalledId(other) || other.Key == judged.Key
        || other.Filled.Intersect(judged.Filled).Count() > 2 * current.Filled.Intersect(judged.Filled).Count() + 1;

    static void RefuseNumbered(InputTable table)
    {
        string[] stems = [.. table.Schema["document"].Names, "result", "product", "item", "expected"];
        var numbered = table.Free
            .GroupBy(one => string.Concat(one.Key[..^(one.Name is [.., '_', 'a' or 'b'] ? 1 : 0)].Where(char.IsLetter)))
            .FirstOrDefault(same => stems.Contains(same.Key) && same.DistinctBy(one => one.Key).Count() > 1);
        if (numbered is not null)
        {
            throw table.Error($"{InputColumn.List(numbered, " and ")} each name a document. Give each document a row, "
                + "or join them with + in a configuration, under judgments: columns: document.",
                [table.Naming(("document", string.Join('+', numbered.Select(one => one.Name))))]);
        }
    }

    static List<Join> Joins(List<(InputColumn Judged, InputColumn Id)> pairs, KnownIds documents)
    {
        var found = documents.Locate(pairs.Select(pair => pair.Judged).Distinct().SelectMany(Ids));
        var byColumn = documents.Columns.Zip(found).ToDictionary();
        return pairs.ConvertAll(pair => new Join(pair.Judged, pair.Id, [.. Records(pair.Judged, byColumn[pair.Id])]));

        static IEnumerable<(int, long)> Records(InputColumn judged, Dictionary<string, long> records) =>
            from cell in judged.Values.Index()
            from id in CellList.Of(cell.Item)
            select (cell.Index, records.GetValueOrDefault(KnownIds.Canonical(id)));

        static IEnumerable<string> Ids(InputColumn column) => column.Values.SelectMany(CellList.Of);
    }

    static Join? Best(InputTable table, List<Join> joins, List<InputColumn> usual, KnownIds documents)
    {
        var most = joins.Max(join => join.Share);
        joins = joins.FindAll(join => join.Share > 0 && 2 * join.Share >= most);
        joins = joins.FindAll(join => joins.Find(join.AgreesWith) == join)
            .Prefer(join => !IsMereCount(join.Judged))
            .Prefer(join => join.Judged.Key == join.Id.Key && join.Id.Key != "id")
            .Prefer(join => usual.Contains(join.Judged))
            .Prefer(join => !join.Judged.IsRising)
            .Prefer(join => DocumentRoles.IsCalledId(join.Id))
            .Prefer(join => join.Judged.Key == join.Id.Key)
            .Prefer(join => join.Share >= 0.9 * most);
        return joins switch
        {
            [] or [_] => joins.FirstOrDefault(),
            _ when joins.Exists(join => join.Judged != joins[0].Judged) =>
                throw table.Undecided("document", joins.Select(join => join.Judged).Distinct()),
            _ => throw table.Error(
                $"{Place.Quote(joins[0].Judged.Name)} could refer to the documents' "
                + $"{InputColumn.List(joins.Select(join => join.Id), " or ")}. "
                + "Name the right one in a configuration, under documents: columns: id.",
                joins.Select(join => documents.NamedBy(join.Id))),
        };
    }

    // A row's own number may well be some document's too.
    static bool IsMereCount(InputColumn column) => column.Key is "id" or "index" or "unnamed0" && column.IsUnique;
}

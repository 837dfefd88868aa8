namespace RankEvolve.Data.Formats;

/// <summary>A higher score is better. A hit that has only a rank gets the negative of that.</summary>
readonly record struct RunHit(Place Place, string Query, string Document, double Score);

/// <summary>A run in any form but TREC's: MS MARCO's three columns, JSON keyed by query, or a table of hits.</summary>
static class RunTable
{
    const string Form = "Give it the columns query, doc_id, and rank or score.";

    sealed record Roles(InputColumn Query, InputColumn Document, InputColumn? Order, bool IsRank);

    public static IEnumerable<RunHit> Read(InputFile file, Action<string> warn)
    {
        var account = new FileAccount(Schema.Judgments, file.Name, warn);
        if (RecordReader.Read(file, account).ToList() is not [_, ..] rows)
            yield break;
        var table = new InputTable(rows, account);
        var (query, document, order, isRank) = table.HasHeader ? ByName(table) : ByPosition(table);
        var idsOf = CellList.OfIds(table, document, null, isPlural: order is null && document.Key.EndsWith('s'));
        var spellings = new QueryNames([]);

        // Words are one query however they were typed, as in judgments. Ids that differ in case are two.
        var isSpeltOut = query.Filled.Exists(text => text.Contains(' '));
        var count = 0;
        foreach (var (at, row) in rows.Index())
        {
            var ids = idsOf(document.Values[at]);
            var written = order is null ? [] : CellList.Of(order.Values[at]);
            if (query.Text(at) == "" && ids.Length > 0)
                throw row.Missing("query");
            if (order is not null && written.Length != ids.Length)
                throw row.Missing(ids.Length == 0 ? "document id" : $"{Place.Quote(order.Name)} of a document");
            var asked = isSpeltOut ? spellings.Resolve(query.Text(at)) : spellings.ResolveId(query.Text(at));
            foreach (var (item, id) in ids.Index())
            {
                var number = order is null ? ++count : Number(written[item], row.Place);
                yield return new RunHit(row.Place, asked, id, isRank ? -number : number);
            }
        }
    }

    static double Number(string written, Place place) => GradeScale.Number(written) is var number and not double.NaN
        ? number
        : throw place.Error($"the rank or score {Place.Quote(written)} is not a number. {Form}");

    static Roles ByName(InputTable table)
    {
        var query = table.Bind("query") ?? table.Bind("text");
        var documents = table.Candidates("document").Prefer(column => column.Key != "id");
        if (query is null || documents is not [var document, ..])
            throw table.Error($"{InputColumn.List(table.Columns)} do not name a query and a document. {Form}");

        // Rounded scores tie, and a distance is better when it is lower, so a rank is the surer of the two.
        var others = table.Free.FindAll(column => column != document && column.Filled.Count > 0);
        if (others.Find(column => column.EndsWith("rank", "position") || column.Key == "pos") is { } rank)
            return new Roles(query, document, rank, IsRank: true);
        var scores = others.FindAll(column => column.EndsWith("score", "scores", "similarity")
            || column.Name == KeyedJudgments.ValueColumn);
        if (scores is [var score])
            return new Roles(query, document, score, IsRank: false);

        var numbers = others.FindAll(column => column.IsNumeric && !column.IsRowNumber && !column.EndsWith("id"));
        return scores.Count + numbers.Count == 0
            ? new Roles(query, document, null, IsRank: true)
            : throw table.Error($"it is not clear whether {InputColumn.List(scores.Union(numbers), " or ")} orders "
                + $"the hits. {Form}");
    }

    static Roles ByPosition(InputTable table)
    {
        if (table.Columns is [var first, { Filled: ["Q0", ..] }, var ranked, _, var score, ..])
            return new Roles(first, ranked, score, IsRank: false);
        if (table.Columns is not [var query, var document, var third])
            throw table.Error($"there is no header, and no known run has {table.Columns.Count} columns. {Form}");
        var numbers = table.Rows.Select((row, at) => Number(third.Text(at), row.Place)).ToList();
        if (!numbers.TrueForAll(double.IsInteger))
            return new Roles(query, document, third, IsRank: false);

        // Whole numbers are ranks where they rise down each query's rows, and scores where they fall.
        var lists = numbers.Select((number, at) => (Query: query.Text(at), Number: number))
            .GroupBy(hit => hit.Query, hit => hit.Number);
        var steps = lists.SelectMany(list => list.Zip(list.Skip(1), (above, below) => Math.Sign(below - above)));
        return steps.Distinct().ToList() switch
        {
            [] or [1] => new Roles(query, document, third, IsRank: true),
            [-1] => new Roles(query, document, third, IsRank: false),
            _ => throw table.Error(
                "there is no header, and the third column could be a rank, a score or a grade. Add a header. " + Form),
        };
    }
}

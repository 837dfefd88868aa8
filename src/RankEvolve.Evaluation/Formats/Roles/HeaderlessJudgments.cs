namespace RankEvolve.Evaluation.Formats;

/// <summary>Tells the order of the columns in judgments that have no header.</summary>
static class HeaderlessJudgments
{
    sealed record Order(InputColumn Query, InputColumn Document, InputColumn? Grade)
    {
        public override string ToString() =>
            $"query {Query.Name}, document {Document.Name}{(Grade is null ? "" : $", grade {Grade.Name}")}";
    }

    public static (InputColumn Query, InputColumn Document, InputColumn? Grade) Choose(
        InputTable table, QueryNames queries, KnownIds? documents)
    {
        var orders = Orders(table);
        var why = "by its position";
        if (orders.Count > 1 && documents is not null)
        {
            var shares = DocumentColumn.Shares(orders.ConvertAll(order => order.Document), documents);
            var fits = orders.Select((order, i) => shares[i] * (queries.IsEmpty ? 1 : queries.Share(order.Query)))
                .ToList();
            var best = orders.Where((_, i) => fits[i] >= 0.9 * fits.Max()).ToList();
            if (best.Count > 1 && fits.Max() > 0)
            {
                throw table.Error($"there is no header, and the columns could be {string.Join(" or ", best)}. "
                    + "Add a header, or give each column's number in a configuration, under judgments: columns.");
            }
            (orders, why) = (best, "by its position and its values");
        }

        var (query, document, grade) = orders[0];
        var first = table.Rows[0];
        if (!IsTrec(table, orders[0]) || !first.Values.Any(value => Header.HasDigit(Row.Text(value)))
            || query.Text(0).Contains(' '))
        {
            table.Account.Warn($"{first.Place}: no header was found, so the columns are read as {orders[0]}.");
        }
        return (table.Take("query", query, why), table.Take("document", document, why),
            table.Take("grade", grade, why));
    }

    static List<Order> Orders(InputTable table)
    {
        var all = table.Columns;
        List<Order> orders = all switch
        {
            [var query, var document] => [new(query, document, null)],
            [var query, var filler, var document] when IsFiller(filler) && filler.Filled.Count > 1 =>
                [new(query, document, null)],
            [var index, var query, var document] when IsIndex(index) =>
                [new(index, query, document), new(query, document, null)],
            [var query, var document, var grade] => [new(query, document, grade)],

            // CISI's and CACM's end in two zeros.
            [var query, var document, var zero, var other] when IsFiller(zero) && IsFiller(other)
                && !IsFiller(document) =>
                [new(query, document, null)],
            [var query, var filler, var document, var grade] when IsFiller(filler) => [new(query, document, grade)],
            [_, { Filled: ["Q0", ..] }, _, _, _, ..] =>
                throw table.Error("this is a run, and not judgments. Give each a row: query, document, grade."),
            [var a, var b, var c, var d, ..] =>
                [new(a, c, d), new(a, b, c), .. IsIndex(a) ? [new(b, c, d)] : (Order[])[]],
            _ => throw table.Lacks("document"),
        };
        var graded = orders.FindAll(order => order.Grade is not { } grade
            || (!IsFiller(grade) && (grade.IsNumeric || GradeScale.Word(grade.Text(0)) is not null)));
        graded = graded.FindAll(order => order.Grade?.IsScale != false) is [_, ..] scales && all.Count > 3
            ? scales
            : graded;

        // Nothing but an index counts from 0 beside a query that repeats.
        if (all.Count > 3 && IsIndex(all[0])
            && graded.Find(order => order.Query == all[1]) is { Query.IsUnique: false } indexed
            && all[0].Text(0) == "0")
        {
            return [indexed];
        }
        return graded.Count > 0 ? graded : [orders[0]];
    }

    static bool IsTrec(InputTable table, Order order) => table.Columns.Count < 4
        ? order.Document == table.Columns[1]
        : table.Columns.Count == 4 && order.Query == table.Columns[0] && order.Document == table.Columns[2];

    static bool IsFiller(InputColumn column) =>
        Array.TrueForAll(
            column.Values, value => Row.Text(value) is var text && (text == "Q0" || Row.Number(text) == 0));

    static bool IsIndex(InputColumn column) => column.IsRowNumber && column.Text(0) is "0" or "1";
}

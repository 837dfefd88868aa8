namespace RankEvolve.Data.Formats;

/// <summary>Tells the order of the columns in judgments that have no header.</summary>
static class HeaderlessJudgments
{
    const int MostReordered = 6;

    sealed record Order(InputColumn Query, InputColumn Document, InputColumn? Grade)
    {
        public bool HasRepeats => Query.Filled.Zip(Document.Filled).CountBy(pair => pair).Any(pair => pair.Value > 1);

        public (string, string)[] Roles =>
            [("query", Query.Name), ("document", Document.Name), ("grade", Grade?.Name ?? Schema.NoColumn)];

        public override string ToString() =>
            $"query {Query.Name}, document {Document.Name}{(Grade is null ? "" : $", grade {Grade.Name}")}";
    }

    public static (QueryColumns Query, InputColumn Document, InputColumn? Grade) Choose(
        InputTable table, QueryNames queries, KnownIds? documents)
    {
        var orders = Usual(table);
        if (documents is not null && table.Columns.Count <= MostReordered && orders.TrueForAll(IsUnlikely))
            orders = [.. orders.Union(All(table).Where(NamesQueries))];
        var (order, why) = orders.Count > 1 && documents is not null
            ? (Best(table, orders, queries, documents), "by its position and its values")
            : (orders[0], "by its position");

        var first = table.Rows[0];
        var hasIds = first.Values.Any(value => Header.HasDigit(Row.Text(value))) && !order.Query.Text(0).Contains(' ');
        if (!IsTrec(table, order) || !hasIds)
            table.Warn($"{first.Place}: no header was found, so the columns are read as {order}.");
        var query = new QueryColumns(table.Take("query", order.Query, why), null);
        var (document, grade) = (table.Take("document", order.Document, why), table.Take("grade", order.Grade, why));
        return (query.WithWords(table, queries, document), document, grade);

        bool IsUnlikely(Order one) => (!queries.IsEmpty && queries.Share(one.Query) == 0) || IsFiller(one.Document)
            || (one.Grade is { IsScale: false, HasZero: false } grade && grade.Filled.TrueForAll(IsLargeCount));

        bool NamesQueries(Order one) => queries.IsEmpty ? one.Query.Words > 0 : queries.Share(one.Query) >= 0.9;

        static bool IsLargeCount(string text) => Row.Number(text) is > 100 and var number && double.IsInteger(number);
    }

    static Order Best(InputTable table, List<Order> orders, QueryNames queries, KnownIds documents)
    {
        var judged = orders.Select(order => order.Document).Distinct().ToList();
        var shares = judged.Zip(DocumentColumn.Shares(judged, documents)).ToDictionary();
        if (orders.Max(Fit) is not (> 0 and var most))
            return orders[0];

        var best = orders.FindAll(order => Fit(order) >= 0.9 * most)
            .Prefer(order => !order.HasRepeats)
            .Prefer(order => table.IsSpaced && IsTrec(table, order));
        return best is [var only] ? only : throw table.Error(
            $"there is no header, and the columns could be {string.Join(" or ", best.Take(3))}. "
            + "Add a header, or give each column's number in a configuration, under judgments: columns.",
            best.Take(3).Select(order => table.Naming(order.Roles)));

        double Fit(Order order) => shares[order.Document] * (queries.IsEmpty ? 1 : queries.Share(order.Query));
    }

    static List<Order> Usual(InputTable table)
    {
        List<Order> orders = table.Columns switch
        {
            [var a, var b] => [new(a, b, null)],
            [var a, var b, var c] when IsFiller(b) && b.Filled.Count > 1 => [new(a, c, null)],
            [var a, var b, var c] when IsIndex(a) => [new(a, b, c), new(b, c, null)],
            [var a, var b, var c] => [new(a, b, c)],

            // CISI's and CACM's end in two zeros.
            [var a, var b, var c, var d] when !IsFiller(b) && IsFiller(c) && IsFiller(d) => [new(a, b, null)],
            [var a, var b, var c, var d] when IsFiller(b) => [new(a, c, d)],
            [_, { Filled: ["Q0", ..] }, _, _, _, ..] =>
                throw table.Error("this is a run, and not judgments. Give each a row: query, document, grade."),

            // Nothing but an index counts from 0 beside a query that repeats.
            [{ Filled: ["0", ..] } a, { IsUnique: false } b, var c, var d, ..] when IsIndex(a) && IsGrade(d) =>
                [new(b, c, d)],
            [var a, var b, var c, var d, ..] when IsIndex(a) => [new(a, c, d), new(a, b, c), new(b, c, d)],
            [var a, var b, var c, var d, ..] => [new(a, c, d), new(a, b, c)],
            _ => throw table.Lacks("document"),
        };
        return orders.FindAll(order => order.Grade is null || IsGrade(order.Grade)) is [_, ..] graded
            ? graded.Prefer(order => table.Columns.Count < 4 || order.Grade?.IsScale != false)
            : [orders[0]];
    }

    static IEnumerable<Order> All(InputTable table) =>
        from query in table.Columns
        from document in table.Columns.Except([query])
        let grades = table.Columns.Except([query, document]).Where(one => one.IsScale && !IsIndex(one) && IsGrade(one))
        from grade in grades.DefaultIfEmpty()
        select new Order(query, document, grade);

    static bool IsTrec(InputTable table, Order order) => order.Query == table.Columns[0] && table.Columns.Count switch
    {
        < 4 => order.Document == table.Columns[1],
        4 => order.Document == table.Columns[2],
        _ => false,
    };

    static bool IsGrade(InputColumn column) =>
        !IsFiller(column) && (column.IsNumeric || GradeScale.Word(column.Text(0)) is not null);

    static bool IsFiller(InputColumn column) =>
        column.Values.Select(Row.Text).All(text => text == "Q0" || Row.Number(text) == 0);

    static bool IsIndex(InputColumn column) => column.IsRowNumber && column.Text(0) is "0" or "1";
}

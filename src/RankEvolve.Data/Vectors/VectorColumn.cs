using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Vectors;

/// <summary>Reads vectors from a column of lists, as Parquet and JSON have them, or of "[0.1, 0.2]" in a CSV.</summary>
static class VectorColumn
{
    const StringSplitOptions NoBlanks = StringSplitOptions.RemoveEmptyEntries;

    static readonly string[] UsualNames = ["embedding", "embeddings", "vector", "emb", "values"];

    public static bool IsIn(Row row, string column) => ColumnPath.Find(column, row.Names).Length == 1;

    /// <summary>One vector for each record, in their order.</summary>
    public static IEnumerable<VectorRow> Named(IEnumerable<Row> rows, string column) =>
        rows.Select(row => new VectorRow(row.Place, null, Numbers(Value(row, column))));

    /// <summary>The vectors of a file that holds little else, each with its id if the file has such a column.</summary>
    public static IEnumerable<VectorRow> WithIds(IEnumerable<Row> rows, Schema schema)
    {
        string? column = null, id = null;
        foreach (var row in rows)
        {
            if (column is null)
                (column, id) = (ListOf(row), IdOf(row, schema));
            var name = id is null ? null : Row.Text(Value(row, id));
            yield return name == ""
                ? throw row.Missing("id")
                : new VectorRow(row.Place, name, Numbers(Value(row, column)));
        }
    }

    static object? Value(Row row, string column) => Array.IndexOf(row.Names, column) is >= 0 and var at
        ? row.Values[at]
        : ColumnPath.Value(row, ColumnPath.Find(column, row.Names));

    static float[] Numbers(object? value)
    {
        var cells = value as string[] ?? Row.Text(value).Split(['[', ']', ',', ' ', '\n', '\r'], NoBlanks);
        return Array.ConvertAll(cells, cell => (float)Row.Number(cell));
    }

    static string? IdOf(Row row, Schema schema) => schema["id"].Usual
        .Select(key => Array.Find(row.Names, name => Schema.Key(name) == key))
        .FirstOrDefault(name => name is not null);

    static string ListOf(Row row)
    {
        var lists = row.Names.Where((_, at) => row.Values[at] is string[] cells && cells.Count(Row.IsNumber) > 1);
        var usual = lists.Where(name => UsualNames.Contains(Schema.LeafKey(name))).ToList();
        return (usual.Count > 0 ? usual : [.. lists]) switch
        {
            [var only] => only,
            [] => throw row.Place.Error("no column holds a list of numbers. Give each record an id and a vector."),
            var several => throw row.Place.Error(
                $"each of {string.Join(", ", several.Select(Place.Quote))} could be the vector. Keep one of them."),
        };
    }
}

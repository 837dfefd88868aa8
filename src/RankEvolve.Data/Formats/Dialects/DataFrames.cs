namespace RankEvolve.Data.Formats;

/// <summary>Tables as pandas writes them to JSON: by column, as lists, or split into names and data.</summary>
static class DataFrames
{
    /// <summary>Null for any other object.</summary>
    public static IEnumerable<Node>? Rows(Node root, Schema schema)
    {
        if (root["columns"] is List<object?> header && root["data"] is List<object?> data
            && data.TrueForAll(row => row is List<object?> cells && cells.Count == header.Count))
        {
            var index = root["index"] as List<object?> ?? [];
            string[] names = [.. header.Select(name => name as string ?? ""), "index"];
            return data.Select((row, i) => At(i, names, [.. (List<object?>)row!, index.ElementAtOrDefault(i)]));
        }
        if (root.Values is [List<object?> first, _, ..] && schema.Fits(root.Names) && !Node.In(first).Any()
            && root.Values.All(value => value is List<object?> cells && cells.Count == first.Count))
        {
            return first.Select((_, i) => At(i, root.Names, [.. root.Values.Select(one => ((List<object?>)one!)[i])]));
        }

        // A file keyed by id has the same shape, with the names inside and the ids outside.
        if (root.Values is [Node rows, ..] && !rows.Names.Any(schema.Knows) && (HasKnownNames() || IsCounted(rows))
            && root.Values.All(value => value is Node column && Overlap(column.Names, rows.Names)))
        {
            string[] names = [.. root.Names, "index"];
            var columns = root.Values.Cast<Node>()
                .Select(column => column.Members.DistinctBy(cell => cell.Name).ToDictionary())
                .ToList();
            return columns.SelectMany(column => column.Keys).Distinct()
                .Select((key, i) => At(i, names, [.. columns.Select(column => column.GetValueOrDefault(key)), key]));
        }
        return null;

        bool HasKnownNames() => root.Names.Count(schema.Knows) >= (schema.Kind == FileKind.Judgments ? 2 : 1)
            && (root.Names.Length > 1 || !schema.IsListName(root.Names[0]));

        bool IsCounted(Node column) => column.Names is ["0", "1", ..] && root.Names.Length > 1
            && root.Values.OfType<Node>().Any(one => one.Values is [string text, ..] && !Row.IsNumber(text));

        static bool Overlap(string[] keys, string[] others) => 2 * keys.Intersect(others).Count() > others.Length;

        Node At(int i, string[] names, object?[] values) => new(root.Place with { Item = i + 1 }, names, values);
    }
}

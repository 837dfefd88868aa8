namespace RankEvolve.Data.Formats;

/// <summary>How a user names columns: by name, by dotted path or its end, by their parent, or as "a+b".</summary>
static class ColumnPath
{
    /// <summary>The positions of those of the named columns that are present.</summary>
    public static int[] Find(string path, string[] names) => One(path, names) is [_, ..] whole
        ? whole
        : [.. path.Split('+').SelectMany(part => One(part, names))];

    /// <summary>The first part that names no column, if there is one.</summary>
    public static string? Absent(string path, string[] names) => One(path, names).Length > 0
        ? null
        : path.Split('+', StringSplitOptions.TrimEntries).FirstOrDefault(part => One(part, names).Length == 0);

    /// <summary>The value of one column, or those of several as a list.</summary>
    public static object? Value(Row row, int[] columns) => columns switch
    {
        [] => null,
        [var one] => row.Values[one],
        _ => Joined(row.Values, columns),
    };

    static string[] Joined(object?[] values, int[] columns) => [.. columns.SelectMany(at => Row.List(values[at]))];

    static int[] One(string path, string[] names)
    {
        var (name, key) = (path.Trim(), Schema.Key(path));
        Func<string, bool>[] ways =
        [
            other => other == name,
            other => Schema.Key(other) == key,
            other => other.EndsWith($".{name}", StringComparison.OrdinalIgnoreCase),
        ];
        foreach (var way in ways)
        {
            if (Array.FindIndex(names, other => way(other)) is var at and >= 0)
                return [at];
        }
        return [.. Enumerable.Range(0, names.Length).Where(at => IsInside(names[at]))];

        bool IsInside(string other) => $".{other}".Contains($".{name}.", StringComparison.OrdinalIgnoreCase);
    }
}

namespace RankEvolve.Data.Formats;

/// <summary>A column's values, and what they suggest about its role.</summary>
sealed class InputColumn(string name, object?[] values)
{
    const int MostGrades = 12;
    const int ProfiledRows = 10_000;
    const int MostCells = 2_000_000;

    double? words;

    public string Name => name;

    /// <summary>The key of its name without the path to it.</summary>
    public string Key { get; } = Schema.LeafKey(name);

    /// <summary>How many objects it is inside.</summary>
    public int Depth { get; } = name.AsSpan().TrimEnd('.').Count('.');

    public bool IsNested => Depth > 0;

    /// <summary>The path to it.</summary>
    public string Parent => IsNested ? name[..name.TrimEnd('.').LastIndexOf('.')] : "";

    public object?[] Values => values;

    /// <summary>The first of the values that are not empty.</summary>
    public List<string> Filled =>
        field ??= [.. values.Select(Row.Text).Where(text => text.Length > 0).Take(ProfiledRows)];

    public int Distinct => field > 0 ? field : field = Filled.Distinct().Count();

    public bool IsNumeric => Filled.Count > 0 && Filled.TrueForAll(Row.IsNumber);

    /// <summary>Whether nearly every row has one value, of its own.</summary>
    public bool IsUnique => Distinct >= 0.9 * Math.Min(values.Length, ProfiledRows)
        && Filled.Count > 0 && !values.Any(value => value is string[] { Length: > 1 });

    /// <summary>Whether it counts up by one.</summary>
    public bool IsRowNumber =>
        Filled.Count > 2 && Filled.Index().All(one => Row.Number(one.Item) == Row.Number(Filled[0]) + one.Index);

    /// <summary>Whether each number is above the one before.</summary>
    public bool IsRising =>
        Filled.Count > 2 && Filled.Zip(Filled.Skip(1)).All(pair => Row.Number(pair.First) < Row.Number(pair.Second));

    /// <summary>Whether some value is 0, or a word such as "irrelevant".</summary>
    public bool HasZero => Filled.Exists(GradeScale.IsZero);

    /// <summary>Whether it has a few words, or a few whole numbers near zero.</summary>
    public bool IsScale => Distinct is > 0 and <= MostGrades && Filled.TrueForAll(text =>
        GradeScale.Number(text) is var number && double.IsFinite(number)
            ? double.IsInteger(number) && Math.Abs(number) <= 100
            : CountWords(text) <= 3);

    /// <summary>The mean number of words, where there is a value. Numbers, codes and addresses are not words.</summary>
    public double Words => words ??= Filled.Count == 0 ? 0 : Filled.Average(CountWords);

    /// <summary>The columns of the rows, in the order in which they are first met.</summary>
    public static List<InputColumn> Of(IReadOnlyList<Row> rows)
    {
        var columns = new OrderedDictionary<string, object?[]>();
        string[] names = [];
        var targets = new List<object?[]?>();
        foreach (var (i, row) in rows.Index())
        {
            if (!row.Names.AsSpan().SequenceEqual(names))
            {
                // Metadata may be keyed by id, and so have new names in every record.
                foreach (var name in row.Names.Where(name => !columns.ContainsKey(name)))
                {
                    var hasRoom = (long)columns.Count * rows.Count < MostCells;
                    if (i == 0 || hasRoom || (!name.Contains('.') && columns.Count < 64))
                    {
                        columns[name] = new object?[rows.Count];
                    }
                }
                (names, targets) = (row.Names, [.. row.Names.Select(name => columns.GetValueOrDefault(name))]);
            }
            for (var at = 0; at < Math.Min(names.Length, row.Values.Length); at++)
                targets[at]?[i] ??= row.Values[at];
        }
        return [.. columns.Select(column => new InputColumn(column.Key, column.Value))];
    }

    /// <summary>Those with one of the names, in the names' order, and the outermost first.</summary>
    public static List<InputColumn> Called(IEnumerable<InputColumn> columns, IEnumerable<string> keys) =>
    [
        .. keys.SelectMany(key => columns.Where(one => one.Key == key || Schema.Key(one.Name) == key))
            .Distinct()
            .OrderBy(one => one.Depth),
    ];

    public static string List(IEnumerable<InputColumn> columns, string separator = ", ") =>
        Place.Quote(columns.Select(column => column.Name), separator);

    public bool EndsWith(params ReadOnlySpan<string> endings)
    {
        foreach (var ending in endings)
        {
            if (Key.EndsWith(ending, StringComparison.Ordinal))
                return true;
        }
        return false;
    }

    public string Text(int row) => Row.Text(values[row]);

    // Chinese and Japanese have about two characters to a word, and no spaces.
    static double CountWords(string text)
    {
        var start = text.AsSpan(0, Math.Min(text.Length, 2000));
        var count = 0.0;
        foreach (var range in start.SplitAny(" \t\n\u00A0"))
        {
            var (letters, dense) = (0, 0);
            foreach (var c in start[range])
            {
                letters += char.IsLetter(c) ? 1 : 0;
                dense += c is (>= '\u0E00' and <= '\u0E7F') or (>= '\u3040' and <= '\u9FFF') ? 1 : 0;
            }
            if (letters > 0 && !start[range].ContainsAnyInRange('0', '9') && !start[range].ContainsAny('/', '@'))
                count += Math.Max(1, dense / 2.0);
        }
        return count;
    }
}

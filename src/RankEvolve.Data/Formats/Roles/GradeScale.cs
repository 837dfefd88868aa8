namespace RankEvolve.Data.Formats;

/// <summary>
/// Turns what a judgment says into a grade: by the user's scale, or as a number or a well-known word.
/// </summary>
sealed class GradeScale(IReadOnlyDictionary<string, double>? scale)
{
    // A column with more is no scale.
    const int MostWords = 12;

    readonly Dictionary<string, double>? grades =
        scale?.DistinctBy(one => Key(one.Key)).ToDictionary(one => Key(one.Key), one => one.Value);

    // "Partial" and "relevant" are each worth 1, which is wrong where both are used.
    readonly Dictionary<InputColumn, bool> hasClearWords = [];

    /// <summary>Booleans, and the labels of WANDS and ESCI.</summary>
    public static double? Word(string text) => Schema.Key(text) switch
    {
        "exact" => 2,
        "true" or "yes" or "y" or "relevant" or "partial" or "substitute" => 1,
        "false" or "no" or "n" or "irrelevant" or "notrelevant" or "nonrelevant" or "complement" => 0,
        _ => null,
    };

    public static bool IsZero(string text) => Number(text) == 0 || (text.Length < 16 && Word(text) == 0);

    /// <summary>Whether the user's scale has every value of the column.</summary>
    public bool Covers(InputColumn column) =>
        grades is not null && column.Filled.Count > 0
            && column.Filled.Distinct().All(text => grades.ContainsKey(Key(text)));

    public double Of(string written, InputColumn column, Place place)
    {
        if (grades is not null)
        {
            return grades.TryGetValue(Key(written), out var given) ? given : throw Unknown(
                "is not among the dataset's grades. Add it under \"grades\".");
        }
        if (Number(written) is var grade && Math.Abs(grade) < 1e9)
            return grade;
        if (!hasClearWords.TryGetValue(column, out var isClear))
        {
            isClear = column.Filled.Where(text => Word(text) == 1).DistinctBy(IsPartial).Count() < 2;
            hasClearWords[column] = isClear;
        }
        return (isClear ? Word(written) : null) ?? (column.Key, written) switch
        {
            ("escilabel", "E") => 2,
            ("escilabel", "S") => 1,
            ("escilabel", "C" or "I") => 0,
            _ => throw Unknown("is not a number. Use integer grades, with 0 for not relevant, "
                + $"or say in a configuration what each {Place.Quote(column.Name)} is worth, under grades."),
        };

        InputException Unknown(string cause)
        {
            var all = column.Values.SelectMany(CellList.Of).DistinctBy(Key);
            var ungraded = all.Where(text => grades?.ContainsKey(Key(text)) != true).Take(MostWords + 1).ToList();
            var remedy = new Remedy(FileKind.Judgments, place.File, new Dictionary<string, string>());
            return new InputException($"{place}: relevance {Place.Quote(written)} {cause}")
            {
                Remedies = ungraded.Count <= MostWords ? [remedy with { Ungraded = ungraded }] : [],
            };
        }
    }

    // "1,0" has a decimal comma; "1,000" could be either, and is refused.
    public static double Number(string written) => Row.Number(
        written.Contains(',') && written.Split(',') is [var whole, { Length: 1 or 2 } part]
            ? $"{whole}.{part}"
            : written);

    static bool IsPartial(string word) => Schema.Key(word) is "partial" or "substitute";

    static string Key(string written) =>
        Number(written) is var number && double.IsFinite(number) ? $"{number + 0}" : QueryNames.Canonical(written);
}

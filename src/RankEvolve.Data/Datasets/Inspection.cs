using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>The whole account of how one collection was read.</summary>
sealed class Inspection(TestCollection collection)
{
    const int MostGrades = 12;
    const int LongestValue = 70;

    readonly CollectionSource source = collection.Source!;

    public string Name => collection.Name;

    public IReadOnlyList<FilePlan> Files => source.Plans;

    public IReadOnlyList<string> UnreadFiles => source.UnreadFiles;

    public int Documents => collection.Index.Count;

    public int Queries => collection.Queries.Count;

    public int Judgments => AllGrades.Count();

    public ColumnAdvice Advice =>
        field ??= source.Corpus.Plan is { } plan ? ColumnAdvice.Of(plan) : new ColumnAdvice([], [], []);

    /// <summary>The number of judgments with each grade, or in each of four ranges where grades are many.</summary>
    public List<(string Grade, int Count)> Grades
    {
        get
        {
            var counts = AllGrades.CountBy(grade => grade).OrderBy(one => one.Key).ToList();
            IEnumerable<KeyValuePair<double, int>[]> ranges = counts.Count <= MostGrades
                ? counts.Chunk(1)
                : [[counts[0]], .. counts.Skip(1).Chunk((counts.Count + 2) / 4)];
            return
            [
                .. ranges.Select(range => (
                    $"{range[0].Key:0.###}{(range.Length > 1 ? $" to {range[^1].Key:0.###}" : "")}",
                    range.Sum(one => one.Value))),
            ];
        }
    }

    IEnumerable<double> AllGrades => collection.Queries.SelectMany(query => source.Qrels.Grades[query.Id].Values);

    /// <summary>The start of each value of a file's first record.</summary>
    public static IEnumerable<(string Column, string Value)> Sample(FilePlan file) => file.Sample.Names
        .Zip(file.Sample.Values, (name, value) => (name, Start(Row.Text(value))))
        .DistinctBy(one => one.name);

    static string Start(string text) =>
        string.Concat(text.EnumerateRunes().Take(LongestValue)).ReplaceLineEndings(" ") is var start
        && text.EnumerateRunes().Skip(LongestValue).Any() ? $"{start}…" : start;
}

using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;

namespace RankEvolve.Operations.Listing;

/// <summary>How one collection was read, and what came of it.</summary>
sealed record InspectedCollection(string Name, int Documents)
{
    public int Queries { get; init; }

    public int Judgments { get; init; }

    public IReadOnlyList<GradeCount> Grades { get; init; } = [];

    public IReadOnlyList<InspectedFile> Files { get; init; } = [];

    public IReadOnlyList<string> UnreadFiles { get; init; } = [];

    public IReadOnlyList<string> SuggestedFields { get; init; } = [];

    public IReadOnlyList<string> SuggestedAttributes { get; init; } = [];

    /// <summary>The length of its vectors, if it has any.</summary>
    public int? Dimensions { get; init; }

    public IReadOnlyList<string> Signals { get; init; } = [];

    /// <summary>Documents alone.</summary>
    public static InspectedCollection Of(string name, SearchIndex index, DocumentPlan? plan, Action<string> warn)
    {
        var counted = new InspectedCollection(name, index.Count) { Dimensions = index.Vectors.Index?.Dimensions };
        if (plan is null)
            return counted;
        var advice = ColumnAdvice.Of(plan);
        advice.Warnings.ForEach(warn);
        return counted with
        {
            Files = [InspectedFile.Of(plan.File)],
            SuggestedFields = advice.Fields,
            SuggestedAttributes = advice.Attributes,
        };
    }

    public static InspectedCollection Of(TestCollection collection, Action<string> warn)
    {
        var source = collection.Source!;
        var grades = collection.Queries.SelectMany(query => source.Qrels.Grades[query.Id].Values).ToList();
        return Of(collection.Name, collection.Index, source.Corpus.Plan, warn) with
        {
            Queries = collection.Queries.Count,
            Judgments = grades.Count,
            Grades = GradeCount.Of(grades),
            Files = [.. source.Plans.Select(InspectedFile.Of)],
            UnreadFiles = source.UnreadFiles,
            Dimensions = collection.Vectors?.Index.Dimensions,
            Signals = [.. collection.Signals.Keys],
        };
    }
}

/// <summary>A file's plan. <see cref="Sample"/> has the start of each value of its first record.</summary>
sealed record InspectedFile(
    FileKind Kind,
    string Path,
    string Layout,
    IReadOnlyList<RoleChoice> Roles,
    OrderedDictionary<string, string> Sample,
    IReadOnlyList<string> UnusedColumns,
    IReadOnlyList<string> Unread)
{
    const int LongestValue = 70;

    public static InspectedFile Of(FilePlan plan)
    {
        var sample = new OrderedDictionary<string, string>();
        foreach (var (name, value) in plan.Sample.Names.Zip(plan.Sample.Values))
            sample.TryAdd(name, Start(Row.Text(value)));
        return new(plan.Schema.Kind, plan.File, plan.Layout, plan.Roles, sample, plan.UnusedColumns, plan.Unread);
    }

    static string Start(string text)
    {
        var start = string.Concat(text.EnumerateRunes().Take(LongestValue));
        return start.ReplaceLineEndings(" ") + (start.Length < text.Length ? "…" : "");
    }
}

/// <summary>The number of judgments with one grade, or in one of five ranges where grades are many.</summary>
sealed record GradeCount(string Grade, int Count)
{
    const int MostGrades = 12;

    public static List<GradeCount> Of(IEnumerable<double> grades)
    {
        var counts = grades.CountBy(grade => grade).OrderBy(one => one.Key).ToList();
        var ranges = counts.Count <= MostGrades
            ? counts.Chunk(1)
            : [[counts[0]], .. counts.Skip(1).Chunk((counts.Count + 2) / 4)];
        return [.. ranges.Select(range => new GradeCount(Label(range), range.Sum(one => one.Value)))];
    }

    static string Label(KeyValuePair<double, int>[] range) =>
        range is [var only] ? $"{only.Key:0.###}" : $"{range[0].Key:0.###} to {range[^1].Key:0.###}";
}

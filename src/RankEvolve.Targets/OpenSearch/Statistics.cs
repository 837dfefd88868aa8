namespace RankEvolve.Targets.OpenSearch;

/// <summary>What Painless calls the numbers that a ranker reads.</summary>
static class Statistics
{
    public const string Tf = "doc.freq";
    public const string Length = "doc.length";
    public const string Df = "term.docFreq";
    public const string Cf = "term.totalTermFreq";
    public const string Documents = "field.docCount";
    public const string Tokens = "field.sumTotalTermFreq";
    public const string Score = "_score";

    /// <summary>Lucene makes one clause of a query's equal terms, and boosts it by their number.</summary>
    public const string Count = "query.boost";
}

/// <summary>An attribute's statistics. No script can see them, so they are written into it as numbers.</summary>
static class AttributeStatistics
{
    static readonly Dictionary<string, Func<AttributeValues, double>> All = new()
    {
        [nameof(AttributeValues.Min)] = values => values.Min,
        [nameof(AttributeValues.Max)] = values => values.Max,
        [nameof(AttributeValues.Mean)] = values => values.Mean,
        [nameof(AttributeValues.Median)] = values => values.Median,
        [nameof(AttributeValues.StandardDeviation)] = values => values.StandardDeviation,
    };

    public static IEnumerable<string> Names => All.Keys;

    public static double Of(AttributeValues values, string statistic) => All[statistic](values);

    /// <summary>A name for Painless, as "medianOf_price". Odd characters are given by their numbers.</summary>
    public static string Variable(string attribute, string statistic) =>
        $"{char.ToLowerInvariant(statistic[0])}{statistic[1..]}Of_"
        + string.Concat(attribute.Select(c => char.IsAsciiLetterOrDigit(c) || c == '_' ? $"{c}" : $"_{(int)c:x}_"));
}

using System.Globalization;
using RankEvolve.Data;
using RankEvolve.Data.Datasets;

namespace RankEvolve.Evaluation.Metrics;

enum MetricKind { Ndcg, Recall, Precision, Map, Mrr, Judged }

/// <summary>A judged document in a ranking. The first rank is 1.</summary>
readonly record struct GradedHit(int Rank, double Grade) : IComparable<GradedHit>
{
    public int CompareTo(GradedHit other) => Rank.CompareTo(other.Rank);
}

/// <summary>An effectiveness measure as trec_eval defines it, over the whole ranking or its top.</summary>
sealed record Metric(MetricKind Kind, int? Cutoff)
{
    static readonly Dictionary<string, MetricKind> Kinds = new()
    {
        ["ndcg"] = MetricKind.Ndcg,
        ["recall"] = MetricKind.Recall,
        ["precision"] = MetricKind.Precision,
        ["map"] = MetricKind.Map,
        ["mrr"] = MetricKind.Mrr,
        ["judged"] = MetricKind.Judged,
        ["r"] = MetricKind.Recall,
        ["p"] = MetricKind.Precision,
        ["ap"] = MetricKind.Map,
        ["rr"] = MetricKind.Mrr,
    };

    public static Metric Ndcg10 { get; } = new(MetricKind.Ndcg, 10);

    public static Metric Recall100 { get; } = new(MetricKind.Recall, 100);

    /// <summary>The share of the first ten hits that have a judgment, of any grade.</summary>
    public static Metric Judged10 { get; } = new(MetricKind.Judged, 10);

    /// <summary>The paper's objective.</summary>
    public static IReadOnlyList<(Metric Metric, double Weight)> Fitness { get; } = [(Recall100, 0.8), (Ndcg10, 0.2)];

    /// <summary>As typed and as stored: <c>ndcg@10</c>.</summary>
    public string Name => Kind.ToString().ToLowerInvariant() + Suffix;

    /// <summary>As printed in a paper: <c>nDCG@10</c>.</summary>
    public string Label => Kind switch
    {
        MetricKind.Ndcg => "nDCG",
        MetricKind.Recall => "R",
        MetricKind.Precision => "P",
        MetricKind.Judged => "Judged",
        _ => Kind.ToString().ToUpperInvariant(),
    } + Suffix;

    string Suffix => Cutoff is null ? "" : $"@{Cutoff}";

    public static Metric Parse(string name)
    {
        var parts = name.ToLowerInvariant().Split('@', 2, StringSplitOptions.TrimEntries);
        if (!Kinds.TryGetValue(parts[0], out var kind))
        {
            throw new InputException(
                $"\"{name}\" is not a metric.{Spelling.Suggest(parts[0], Kinds.Keys.Where(key => key.Length > 2))} "
                + "Use ndcg, recall, precision, map, mrr or judged, with an optional cut-off such as ndcg@10.");
        }
        if (parts.Length == 1)
            return new Metric(kind, null);
        return int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out var cutoff) && cutoff > 0
            ? new Metric(kind, cutoff)
            : throw new InputException($"The cut-off of \"{name}\" must be a whole number above 0, as in ndcg@10.");
    }

    /// <param name="hits">The retrieved documents that have a judgment, by rank.</param>
    /// <param name="retrieved">The length of the ranking.</param>
    /// <param name="ideal">What there was to find.</param>
    public double Of(ReadOnlySpan<GradedHit> hits, int retrieved, IdealRanking ideal)
    {
        var depth = Cutoff ?? int.MaxValue;
        double gain = 0, precisions = 0, firstRank = 0, found = 0, judged = 0;
        foreach (var (rank, grade) in hits)
        {
            if (rank > depth)
                break;
            judged++;
            if (Kind == MetricKind.Ndcg && grade > 0)
                gain += IdealRanking.Discounted(grade, rank);
            if (!ideal.IsRelevant(grade))
                continue;
            if (++found == 1)
                firstRank = rank;
            precisions += found / rank;
        }
        return Kind switch
        {
            MetricKind.Ndcg => Ratio(gain, ideal.Gain(depth)),
            MetricKind.Recall => Ratio(found, ideal.RelevantCount),
            MetricKind.Precision => Ratio(found, Cutoff ?? retrieved),
            MetricKind.Map => Ratio(precisions, ideal.RelevantCount),
            MetricKind.Judged => Ratio(judged, Math.Min(depth, retrieved)),
            _ => Ratio(1, firstRank),
        };
    }

    public override string ToString() => Name;

    static double Ratio(double part, double whole) => whole > 0 ? part / whole : 0;
}

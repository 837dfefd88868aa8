namespace RankEvolve.Data.Datasets;

/// <summary>The best that a ranking could do for one query, given all of its judgments.</summary>
sealed class IdealRanking
{
    readonly double[] gainAtDepth;

    /// <param name="grades">Every judgment's grade, whether or not its document can be retrieved.</param>
    /// <param name="relevanceLevel">The lowest grade that binary metrics count. 0 means any grade above 0.</param>
    public IdealRanking(IEnumerable<double> grades, double relevanceLevel = 0)
    {
        RelevanceLevel = relevanceLevel;
        var best = grades.Where(grade => grade > 0).OrderDescending().ToArray();
        RelevantCount = best.Count(IsRelevant);
        gainAtDepth = new double[best.Length + 1];
        for (var rank = 1; rank <= best.Length; rank++)
            gainAtDepth[rank] = gainAtDepth[rank - 1] + Discounted(best[rank - 1], rank);
    }

    public double RelevanceLevel { get; }

    public int RelevantCount { get; }

    public static double Discounted(double grade, int rank) => grade / Math.Log2(rank + 1.0);

    public bool IsRelevant(double grade) => grade > 0 && grade >= RelevanceLevel;

    public double Gain(int depth) => gainAtDepth[Math.Min(depth, gainAtDepth.Length - 1)];
}

namespace RankEvolve.Data.Vectors;

/// <summary>
/// Finds vectors that belong to other texts than they are said to. Nothing else shows that, since every cosine is still
/// a number; but then a query is no closer to its relevant documents than to any.
/// </summary>
/// <param name="Queries">How many were looked at.</param>
/// <param name="Share">How often a relevant document was closer than a random one. Chance gives 0.5.</param>
readonly record struct OrderCheck(int Queries, double Share)
{
    const int MostQueries = 500, MostRelevant = 4, RandomDocuments = 64;

    /// <summary>With 20 queries, chance has a standard error of 0.065, and real models lie above 0.8.</summary>
    public bool IsWrong => Queries >= 20 && Share < 0.6;

    public bool IsDoubtful => Queries >= 5 && Share < 0.7;

    public static OrderCheck Of(VectorRows rows, IEnumerable<(float[] Vector, IReadOnlyList<int> Relevant)> queries)
    {
        var usable = queries.Where(query => query.Relevant.Count > 0 && !UnitVector.IsZero(query.Vector)).ToList();
        var stride = usable.Count / MostQueries + 1;
        var random = new Random(1);
        var shares = new List<double>();
        foreach (var (vector, relevant) in usable.Where((_, at) => at % stride == 0))
        {
            var unit = UnitVector.Of(vector);
            var others = Enumerable.Range(0, RandomDocuments).Select(_ => random.Next(rows.Count)).Except(relevant);
            var theirs = others.Select(doc => Dots.Of(unit, rows[doc])).ToList();
            var ours = relevant.Take(MostRelevant).Select(doc => Dots.Of(unit, rows[doc]));
            if (theirs.Count > 0)
                shares.Add(ours.Average(cosine => theirs.Average(other => (1 + cosine.CompareTo(other)) / 2.0)));
        }
        return new OrderCheck(shares.Count, shares.DefaultIfEmpty().Average());
    }
}

using RankEvolve.Data.Datasets;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>
/// Whether a query's answers can be found by ruling out the other queries' answers. That is so where questions were
/// written one for each document: hiding a query's judgments then leaves a gap just where they were.
/// </summary>
/// <param name="Fewer">How often a query's document answers fewer other queries than a random one does.</param>
/// <param name="More">How often it answers more.</param>
/// <param name="Z">The difference, in standard errors of what chance gives.</param>
sealed record Elimination(double Fewer, double More, double Z)
{
    const double SureZ = 3, DecisiveOdds = 5;

    /// <summary>Whether ruling out beats chance.</summary>
    public bool Helps => Z > SureZ;

    /// <summary>Whether that is nearly all that the judgments say about documents.</summary>
    public bool GivesAnswersAway => Helps && Fewer > DecisiveOdds * More;

    public static Elimination Of(TestCollection part)
    {
        var learned = part.Learned;
        var counts = learned.SelectMany(query => query.Relevant).CountBy(doc => doc).ToDictionary();
        var shares = SharesByCount(counts, part.Index.Count);
        var below = new double[shares.Length];
        for (var count = 1; count < shares.Length; count++)
            below[count] = below[count - 1] + shares[count - 1];

        // Queries that are one question count once.
        List<(double Fewer, double More)> questions = [];
        foreach (var group in Learning.Of(part).HiddenFrom(learned).Distinct())
        {
            var own = group.SelectMany(place => learned[place].Relevant).CountBy(doc => doc);
            var seen = own.Select(doc => counts[doc.Key] - doc.Value).ToList();
            if (seen.Count > 0)
                questions.Add((seen.Average(Above), seen.Average(count => below[count])));
        }
        if (questions.Count == 0)
            return new(0, 0, 0);

        var (fewer, more) = (questions.Average(one => one.Fewer), questions.Average(one => one.More));
        var variance = shares.Select((share, count) => share * Math.Pow(Above(count) - below[count], 2)).Sum();

        // Where every document answers as many queries as any other, chance gives no difference at all.
        return new(fewer, more, (fewer - more) / Math.Sqrt(Math.Max(variance, 1e-12) / questions.Count));

        double Above(int count) => 1 - below[count] - shares[count];
    }

    /// <summary>What a user must know of it, if anything.</summary>
    public Notice? NoticeFor(string collection)
    {
        if (GivesAnswersAway)
        {
            return new(
                NoticeKind.Learning,
                $"The judged queries of {collection} hardly share a document, as when questions are written one for "
                + "each. A ranker could find a query's answers by ruling out the others', so nothing was learned "
                + "there.");
        }
        return Helps
            ? new(
                NoticeKind.Elimination,
                $"The judged queries of {collection} share documents less often than chance would have it, so a ranker "
                + "can gain by passing over judged documents. That holds only for later queries about other documents.")
            : null;
    }

    /// <summary>The share of the corpus that is relevant to no query, to one, to two and so on.</summary>
    static double[] SharesByCount(Dictionary<int, int> counts, int documents)
    {
        var shares = new double[counts.Values.DefaultIfEmpty().Max() + 1];
        shares[0] = (double)(documents - counts.Count) / documents;
        foreach (var count in counts.Values)
            shares[count] += 1.0 / documents;
        return shares;
    }
}

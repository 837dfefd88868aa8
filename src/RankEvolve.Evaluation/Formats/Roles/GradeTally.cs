namespace RankEvolve.Evaluation.Formats;

/// <summary>Makes one grade of all the rows for a query and a document.</summary>
/// <param name="qrels">Where the grades go.</param>
/// <param name="isMean">Whether such rows are several raters'. Otherwise the last corrects the others.</param>
sealed class GradeTally(Qrels qrels, bool isMean)
{
    readonly Dictionary<(string, string), (double Sum, double Count)> sums = [];
    int repeats, conflicts;
    Place example;

    public Qrels Qrels => qrels;

    public void Add(string query, string document, double grade, Place place)
    {
        if (isMean)
        {
            var (sum, count) = Accumulate(query, document, grade, 1);
            grade = sum / count;
        }
        if (qrels.Set(query, document, grade) is not { } earlier)
            return;
        if (repeats++ == 0 || (earlier != grade && conflicts == 0))
            example = place;
        conflicts += earlier != grade ? 1 : 0;
    }

    /// <summary>The grade is the clicks, or their share of the impressions, of which a click implies one.</summary>
    public void AddClicks(string query, string document, double clicks, double? impressions)
    {
        var (clicked, shown) = Accumulate(query, document, clicks, impressions ?? 0);
        qrels.Set(query, document, impressions is null || clicked == 0 ? clicked : clicked / Math.Max(shown, clicked));
    }

    public Qrels Finish(FileAccount account)
    {
        if (repeats > 0)
        {
            account.Warn(isMean
                ? $"{account.File}: where several raters judged a document, its grade is their mean."
                : $"{example}: a repeated judgment ({repeats:N0} in all, {conflicts:N0} with another grade). "
                    + "The last counts.");
        }
        return qrels;
    }

    (double Sum, double Count) Accumulate(string query, string document, double value, double weight)
    {
        var (sum, count) = sums.GetValueOrDefault((query, document));
        return sums[(query, document)] = (sum + value, count + weight);
    }
}

using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation.Metrics;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>Scores a run file against judgments, with no corpus.</summary>
/// <param name="Metrics">What to measure.</param>
/// <param name="RelevanceLevel">trec_eval's <c>-l</c>. 0 means any grade above 0.</param>
/// <param name="Complete">
/// trec_eval's <c>-c</c>: a judged query that the run lacks scores 0 instead of being left out.
/// </param>
sealed record RunScorer(IReadOnlyList<Metric> Metrics, double RelevanceLevel = 0, bool Complete = true)
{
    /// <summary>For each query, one value a metric.</summary>
    public OrderedDictionary<string, double[]> Score(Qrels qrels, Dictionary<string, string[]> run, Action<string> warn)
    {
        var queries = new RunQueries(run.Keys);
        var judged = qrels.Grades.Keys.Select(NameOf).ToList();
        if (!judged.Exists(run.ContainsKey))
        {
            throw new InputException(
                "The judgments and the run have no query id in common. "
                + $"The judgments have {LoadCheck.Examples(judged)}; the run has {LoadCheck.Examples(run.Keys)}. "
                + "Check that both are of the same dataset and split.");
        }

        var check = new LoadCheck();
        foreach (var id in run.Keys.Except(judged))
            check.Note(Finding.UnjudgedQuery with { Handling = "left out" }, id);
        var values = new OrderedDictionary<string, double[]>();
        foreach (var (id, grades) in qrels.Grades)
        {
            if (!run.TryGetValue(NameOf(id), out var ranking))
                check.Note(Complete ? Finding.Unranked : Finding.Unranked with { Handling = "left out" }, id);
            if (ranking is not null || Complete)
                values[id] = Measure(grades, ranking ?? []);
        }
        check.Report("The run", warn);
        return values;

        string NameOf(string id) => queries.NameOf(id, qrels.Texts.GetValueOrDefault(id, id));
    }

    double[] Measure(Dictionary<string, double> judgments, string[] ranking)
    {
        var grades = judgments.ToLookup(judged => RunFile.Escape(judged.Key), judged => judged.Value);
        var ideal = new IdealRanking(judgments.Values, RelevanceLevel);
        var hits = ranking
            .SelectMany((document, i) => grades[document].TakeLast(1).Select(grade => new GradedHit(i + 1, grade)))
            .ToArray();
        return [.. Metrics.Select(metric => metric.Of(hits, ranking.Length, ideal))];
    }
}

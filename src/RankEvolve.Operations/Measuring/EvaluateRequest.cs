using System.Text.Json.Serialization;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Operations.Measuring;

/// <summary>Measures rankers on datasets. <c>SaveRuns</c> is a folder for their TREC run files.</summary>
sealed record EvaluateRequest(
    IReadOnlyList<string> Rankers, IReadOnlyList<Metric> Metrics, Setup Setup, string? SaveRuns)
{
    // TREC's customary depth, so that a saved run can be scored with any usual metric.
    const int RunDepth = 1000;

    public async Task<EvaluateResult> RunAsync(Caller caller, CancellationToken cancellation)
    {
        var choices = RankerNames.Resolve(Rankers.Distinct(), caller.Warn);
        var runs = SaveRuns is null ? null : new RunWriter(SaveRuns);
        await using var suite = await TestSuite.OpenAsync(Setup, Metrics, caller, cancellation);
        var depth = Math.Max(suite.Depth, runs is null ? 0 : RunDepth);
        suite.GapsIn(choices).ForEach(notice => caller.Warn(notice.Text));

        // One ranker's failure does not cost the others' figures.
        var (scored, failures) = (new List<RankerScores>(), new List<string>());
        foreach (var choice in choices)
        {
            try
            {
                scored.Add(await suite.ScoreAsync(choice, depth, cancellation));
                if (choice is not { IsFromFiles: true, IsFused: false })
                    runs?.Save(scored[^1]);
            }
            catch (RankerFailedException failure)
            {
                failures.Add(failure.Message);
            }
        }
        return new EvaluateResult(Rows(suite.EachDataset), Rows(suite.Averages), failures);

        List<RankerFigures> Rows(List<Scope> scopes) =>
            [.. scored.SelectMany(ranker => scopes.Select(scope => RankerFigures.Of(ranker, scope, suite)))];
    }
}

sealed record EvaluateResult(
    List<RankerFigures> Results, List<RankerFigures> Means, [property: JsonIgnore] List<string> Failures);

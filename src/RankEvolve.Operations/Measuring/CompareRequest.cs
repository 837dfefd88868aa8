using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Operations.Measuring;

/// <summary>Tests rankers against the first, or against the first after each <see cref="FamilyBreak"/>.</summary>
sealed record CompareRequest(IReadOnlyList<string> Rankers, IReadOnlyList<Metric> Metrics, Setup Setup, bool Holm)
{
    public const string FamilyBreak = "/";

    const int WarmUpQueries = 20;

    /// <summary>Whether the comparison is of no use without held-out datasets.</summary>
    public bool IsAblation { get; init; }

    public async Task<CompareResult> RunAsync(Caller caller, CancellationToken cancellation)
    {
        var groups = Groups(caller.Warn);
        await using var suite = await TestSuite.OpenAsync(Setup, Metrics, caller, cancellation);
        if (IsAblation && suite.HeldOut.Count == 0)
            throw new InputException("The ablation layout sets seen datasets against unseen ones. Add --held-out.");

        var notices = suite.GapsIn(groups.SelectMany(group => group));
        suite.Judgments.Notify = notices.Add;

        // Otherwise the baseline's times would include the worker's start and its first reading of each index.
        if (groups.SelectMany(group => group).FirstOrDefault(choice => !choice.IsFromFiles) is { } first)
            await suite.Evaluator.EvaluateAsync(first, [.. suite.Datasets.Select(Sample)], suite.Depth, cancellation);

        var families = new List<RankerComparison>();
        foreach (var group in groups)
        {
            var scores = new List<RankerScores>();
            foreach (var choice in group)
                scores.Add(await suite.ScoreAsync(choice, suite.Depth, cancellation));

            var runFiles = scores.Where((_, at) => group[at].IsFromFiles);
            var depth = new SharedDepth(runFiles, suite.Depth);
            var family =
                new RankerComparison(scores.ConvertAll(one => one with { Datasets = depth.Cut(one.Datasets) }), Holm);
            families.Add(family);
            notices.AddRange(depth.Notices);
            notices.AddRange(family.UnjudgedWarnings(suite.Datasets)
                .Select(text => new Notice(NoticeKind.UnjudgedHits, text)));
        }
        return new CompareResult(families, suite, [.. notices.Distinct()]);
    }

    List<List<RankerChoice>> Groups(Action<string> warn)
    {
        var choices = new Queue<RankerChoice>(RankerNames.Resolve(Rankers.Where(text => text != FamilyBreak), warn));
        List<List<RankerChoice>> groups = [[]];
        foreach (var text in Rankers)
        {
            if (text == FamilyBreak)
                groups.Add([]);
            else
                groups[^1].Add(choices.Dequeue());
        }
        return groups.TrueForAll(group => group.Count > 0)
            ? groups
            : throw new InputException($"\"{FamilyBreak}\" goes between groups, as in: bm25 a.cs / ql-jm b.cs");
    }

    static Dataset Sample(Dataset dataset) => dataset with
    {
        Parts = [.. dataset.Parts.Select(part => part with { Queries = [.. part.Queries.Take(WarmUpQueries)] })],
    };
}

using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;

namespace RankEvolve.Evaluation;

/// <summary>What <c>rankevolve evaluate</c> does, from C#.</summary>
public static class RankerEvaluation
{
    const int Depth = 1000;

    /// <summary>Ranks the best 1,000 documents for every judged query, in a worker process.</summary>
    /// <param name="ranker">A built-in name or the path of a .cs file, with any .judgments file beside it.</param>
    /// <param name="datasets">Names, folders or archives, as on the command line.</param>
    /// <param name="protocol">The conventions to score under.</param>
    /// <param name="language">The analyzer's language.</param>
    /// <param name="warnings">Gets what is odd about the data.</param>
    /// <param name="cancellation">Stops the worker.</param>
    /// <exception cref="InputException">The ranker or a dataset cannot be found or read.</exception>
    /// <exception cref="RankerFailedException">The ranker does not compile, or fails as it runs.</exception>
    public static async Task<IReadOnlyList<EvaluationResult>> RunAsync(
        string ranker,
        IEnumerable<string> datasets,
        Protocol protocol = Protocol.Standard,
        string language = "english",
        IProgress<string>? warnings = null,
        CancellationToken cancellation = default)
    {
        var choice = RankerChoice.Parse(ranker);
        await using var worker = new LocalWorker(WorkerLimits.Of(double.MaxValue));
        var loader = new DatasetLoader(protocol, language, Environment.ProcessorCount, Warn);
        var loaded = await loader.LoadAsync(datasets.Select(one => new DatasetSpec { Source = one }), cancellation);
        foreach (var unmet in RankerInputs.Unmet(choice.Members, loaded))
            Warn(unmet.Text);
        var taught = new RankerJudgments(named: null, Warn).Teach(choice, loaded);
        var scores = await new Evaluator(worker).EvaluateAsync(choice, taught, Depth, cancellation);
        return [.. scores.Select(score => new EvaluationResult(score))];

        void Warn(string text) => warnings?.Report(text);
    }
}

/// <summary>A ranker's rankings on one dataset, ready to be measured.</summary>
public sealed class EvaluationResult
{
    readonly DatasetScore score;

    internal EvaluationResult(DatasetScore score) => this.score = score;

    /// <summary>The dataset's name.</summary>
    public string Dataset => score.Dataset.Name;

    /// <summary>The number of judged queries.</summary>
    public int Queries => score.Queries;

    /// <summary>The mean of a metric such as "ndcg@10", "recall@100" or "map".</summary>
    /// <exception cref="InputException">There is no such metric.</exception>
    public double Mean(string metric) => score.Mean(Metric.Parse(metric));
}

using System.Text.Json.Serialization;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;

namespace RankEvolve.Operations.Measuring;

/// <summary>Scores a run file against a file of judgments.</summary>
sealed record ScoreRequest(string JudgmentsPath, string RunPath, RunScorer Scorer, bool PerQuery)
{
    public ScoreResult Run(Action<string> warn)
    {
        var judgments = Open(JudgmentsPath);
        var ranked = RunFile.Read(Open(RunPath), warn);
        var values = Scorer.Score(Qrels.Read(judgments, ranked, warn), ranked, warn);
        var means = Scorer.Metrics.Select((_, i) => values.Values.Average(query => query[i]));
        var queries = values.Select(query => new QueryFigures(query.Key) { Metrics = ByName(query.Value) });
        return new ScoreResult(values.Count, PerQuery ? [.. queries] : null) { Metrics = ByName(means) };
    }

    Dictionary<string, object> ByName(IEnumerable<double> values) =>
        Scorer.Metrics.Zip(values).ToDictionary(one => one.First.Name, object (one) => one.Second);

    static InputFile Open(string path) => Directory.Exists(path)
        ? throw new InputException($"{path} is a folder. Name the file in it.")
        : CollectionReader.Single(InputFile.OnDisk(path));
}

sealed record ScoreResult(
    int Queries, [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] List<QueryFigures>? PerQuery)
{
    [JsonExtensionData]
    public Dictionary<string, object> Metrics { get; init; } = [];
}

sealed record QueryFigures(string Query)
{
    [JsonExtensionData]
    public Dictionary<string, object> Metrics { get; init; } = [];
}

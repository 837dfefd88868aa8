using System.Text.Json;
using System.Text.Json.Nodes;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Operations.Agents;

/// <summary>What an agent is told of a program. All of it comes from the training queries.</summary>
sealed class AgentFigures(Experiment experiment)
{
    const int FewestInSample = 20;

    readonly Objective objective = experiment.Objective;

    public static double? Round(double? value) => value is null ? null : Math.Round(value.Value, 4) + 0.0;

    public JsonObject Of(Trial trial, Scored? parent)
    {
        var json = new JsonObject
        {
            ["step"] = trial.Step,
            ["parent"] = trial.Parent,
            ["outcome"] = trial is Scored { Competes: true }
                ? "scored"
                : JsonNamingPolicy.SnakeCaseLower.ConvertName($"{trial.Outcome}"),
        };
        if (trial.Detail != "")
            json["detail"] = trial.Detail;
        if (trial is not Scored scored)
            return json;

        var (own, baseline) = (scored.Measurement, experiment.Seeds[0].Measurement);
        json["is_best"] = experiment.Best.Step == trial.Step;
        (json["fitness"], json["merit"], json["tokens"]) = (Round(scored.Fitness), Round(scored.Merit), trial.Size);
        json["mean_ndcg@10"] = Round(own.Datasets.Average(dataset => dataset.Ndcg10));
        json["mean_recall@100"] = Round(own.Datasets.Average(dataset => dataset.Recall100));
        json["time_against_baseline"] = Math.Round(experiment.Slowdown(scored), 1);
        if (own.PerQuery is { } values)
            AddTests(json, experiment.Training, values, parent?.Measurement.PerQuery, experiment.Baseline);
        json["loses_to_baseline_on"] = new JsonArray([.. own.Datasets.Zip(baseline.Datasets)
            .Where(pair => Round(pair.First.Quality - pair.Second.Quality) < 0)
            .Select(pair => JsonValue.Create(pair.First.Name))]);
        json["datasets"] = new JsonObject(own.Datasets.Select((dataset, i) => KeyValuePair.Create(
            dataset.Name,
            (JsonNode?)($"fitness {dataset.Quality:F4} ("
                + (parent is null
                    ? ""
                    : $"parent {(dataset.Quality - parent.Measurement.Datasets[i].Quality).Signed()}, ")
                + $"baseline {(dataset.Quality - baseline.Datasets[i].Quality).Signed()}), "
                + $"nDCG@10 {dataset.Ndcg10:F4}, Recall@100 {dataset.Recall100:F4}"))));
        return json;
    }

    /// <summary>The same queries for every program, since their order is already random.</summary>
    /// <exception cref="RankerFailedException">The program fails.</exception>
    public async Task<JsonObject> OnSampleAsync(
        Trial trial, Scored parent, double share, CancellationToken cancellation)
    {
        var scores = await experiment.InspectAsync(trial, Sample, cancellation);
        var parts = experiment.Training.SelectMany(dataset => dataset.Parts).ToList();
        int[] places =
        [
            .. parts.SelectMany((part, at) =>
                Enumerable.Range(parts[..at].Sum(one => one.Queries.Count), Sample(part).Count())),
        ];
        var parentValues = parent.Measurement.PerQuery?.At(places)
            ?? objective.ValuesOf(await experiment.InspectAsync(parent, Sample, cancellation));
        var json = new JsonObject { ["queries"] = places.Length, ["fitness"] = Round(objective.Quality(scores)) };
        AddTests(
            json, [.. scores.Select(score => score.Dataset)], objective.ValuesOf(scores), parentValues,
            experiment.Baseline.At(places));
        return json;

        IEnumerable<JudgedQuery> Sample(TestCollection part) =>
            part.Queries.Take(Math.Max((int)(share * part.Queries.Count), FewestInSample));
    }

    void AddTests(
        JsonObject json, IReadOnlyList<Dataset> datasets, QueryValues own, QueryValues? parent, QueryValues baseline)
    {
        foreach (var (name, other) in new[] { ("against_parent", parent), ("against_baseline", baseline) })
        {
            if (other is null)
                continue;
            var test = objective.Test(datasets, other, own);
            json[name] = new JsonObject
            {
                ["gain"] = Round(test.MeanDifference),
                ["margin"] = Round(test.High - test.MeanDifference),
                ["within_noise"] = test.P >= PairedTest.Alpha,
                ["wins"] = test.Wins,
                ["losses"] = test.Losses,
            };
        }
    }
}

using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Operations.Agents;

/// <summary>One training query under some programs: their top hits, and where the relevant documents rank.</summary>
sealed class QueryInspection(Experiment experiment)
{
    const int MostHits = 5, MostRelevant = 10, MostSuggested = 8;

    /// <summary>With no query named, takes one on which the first program does worst against the second.</summary>
    public async Task<JsonObject> RunAsync(
        string? wanted, string? dataset, Trial[] programs, CancellationToken cancellation)
    {
        if (experiment.Settings.Prompt.FailingQueries == 0)
            throw new InputException("This run shows no text of its datasets, since prompt.failing_queries is 0.");
        var losses = Losses(programs[0], programs[1]);
        var queries = experiment.Training
            .SelectMany(one => one.Parts.SelectMany(part => part.Queries.Select(query => (one.Name, part, query))))
            .Select((entry, at) => (entry.Name, Part: entry.part, Query: entry.query, Loss: losses?[at]))
            .Where(entry => dataset is null || entry.Name == dataset)
            .OrderByDescending(entry => entry.Loss)
            .ToList();

        // A query that is held out gets the same answer as one that does not exist.
        var (name, part, query, _) =
            queries.Find(one => wanted is null || one.Query.Id == wanted || one.Query.Text == wanted);
        if (query is null)
        {
            throw new InputException(
                "There is no such training query. Leave out `query` to get some. The datasets are "
                + $"{string.Join(", ", experiment.Training.Select(one => one.Name))}.");
        }

        List<ScoredDoc[]> rankings = [];
        foreach (var program in programs)
        {
            var scores = await experiment.InspectAsync(
                program, one => one.Queries.Where(other => other == query), cancellation);
            rankings.Add(scores[0].Parts[0].Rankings.Hits[0]);
        }
        return new JsonObject
        {
            ["dataset"] = name,
            ["id"] = query.Id,
            ["query"] = query.Text,
            ["words"] = string.Join(' ', part.Index.Parse(query.Text).Words),
            ["relevant"] = new JsonArray([.. query.Relevant
                .OrderBy(doc => rankings.Min(hits => Miss.RankOf(doc, hits)) ?? int.MaxValue)
                .Take(MostRelevant).Select(Describe)]),
            ["top_hits"] = new JsonArray([.. rankings.SelectMany(hits => hits.Take(MostHits))
                .Select(hit => hit.Doc).Distinct().Select(Describe)]),
            ["next_worst"] = new JsonArray([.. queries.SkipWhile(one => one.Query != query).Skip(1).Take(MostSuggested)
                .Select(one => new JsonObject { ["dataset"] = one.Name, ["query"] = one.Query.Id })]),
        };

        JsonObject Describe(int doc) => new()
        {
            ["rank_by_step"] = new JsonObject(programs.Zip(rankings).DistinctBy(pair => pair.First.Step).Select(pair =>
                KeyValuePair.Create($"{pair.First.Step}", (JsonNode?)Miss.RankOf(doc, pair.Second)))),
            ["grade"] = query.GradeOf(doc),
            ["text"] = Miss.Cut(part.Index.Text(doc)),
        };
    }

    /// <summary>How far each query falls short of the other program, or of nothing if the two are one.</summary>
    double[]? Losses(Trial program, Trial other)
    {
        var terms = experiment.Objective.Terms;
        var own = (program as Scored)?.Measurement.PerQuery?.Blend(terms);
        var others = (other as Scored)?.Measurement.PerQuery?.Blend(terms);
        return own?.Select((value, at) => (program.Step == other.Step ? 0 : others?[at] ?? 0) - value).ToArray();
    }
}

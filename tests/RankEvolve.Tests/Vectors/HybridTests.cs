using System.Globalization;

namespace RankEvolve.Tests.Vectors;

public sealed class HybridTests : IDisposable
{
    /// <summary>It ranks by one signal, last first.</summary>
    internal const string Contrary = """
        using RankEvolve;
        public sealed class Contrary(Corpus corpus) : Ranker
        {
            public override void Score(Query query, Scores scores)
            {
                foreach (var (doc, score) in query.Signal("today").Hits)
                    scores.Add(doc, -score);
            }
        }
        """;

    readonly Topics topics = new();

    public void Dispose() => topics.Dispose();

    [Fact]
    public async Task The_fields_three_rankers_give_the_scores_of_their_definitions()
    {
        string[] rankers = ["bm25", "dense", "hybrid-rrf", "hybrid-convex"];
        _ = (await topics.EvaluateAsync([.. rankers, "--vectors", topics.Vectors, "--save-runs", topics["runs"]])).Json;

        var runs = rankers.ToDictionary(ranker => ranker, Saved);
        for (var query = 0; query < Topics.Queries; query++)
        {
            var words = runs["bm25"][$"q{query}"].ToList();
            var cosines = topics.DocumentVectors
                .Select((vector, doc) => (Id: $"d{doc}", Score: Samples.Cosine(vector, topics.QueryVectors[query])))
                .OrderByDescending(hit => hit.Score)
                .ToList();

            Agree(cosines, runs["dense"][$"q{query}"]);
            Agree([.. Reciprocal(words), .. Reciprocal(cosines)], runs["hybrid-rrf"][$"q{query}"]);
            Agree([.. HalfScaled(words), .. HalfScaled(cosines)], runs["hybrid-convex"][$"q{query}"]);
        }

        static IEnumerable<(string, double)> HalfScaled(List<(string Id, double Score)> hits)
        {
            var top = hits.Take(100).ToList();
            return top.Select(hit => (hit.Id, 0.5 * (hit.Score - top[^1].Score) / (top[0].Score - top[^1].Score)));
        }
    }

    // The figures are a NumPy prototype's, from the vectors before they were rounded to bytes.
    [Theory]
    [InlineData("scifact", 0.865)]
    [InlineData("nfcorpus", 0.309)]
    [InlineData("cranfield", 0.693)]
    public async Task Real_vectors_score_what_they_should(string dataset, double fitness)
    {
        var run = await Tool.RunAsync(
            "evaluate", "dense", "--datasets", TestData.At(dataset), "--vectors", TestData.At("vectors"), "--json");

        Assert.Equal(fitness, (double)run.Json["results"][0]["fitness"], 0.004);
    }

    [Fact]
    public async Task Every_form_of_the_vectors_gives_the_same_figure()
    {
        var expected = await FitnessAsync("--vectors", topics.Vectors);

        topics.WriteVectors("corpus", topics.DocumentVectors.Reverse());
        topics.Write("vectors/corpus.ids", Enumerable.Range(0, Topics.Documents).Reverse().Select(n => $"d{n}"));
        Assert.Equal(expected, await FitnessAsync("--vectors", topics.Vectors));

        File.Move(topics["vectors/corpus.npy"], topics["vectors/Corpus.NPY"]);
        File.Move(topics["vectors/corpus.ids"], topics["vectors/Corpus.IDS"]);
        Assert.Equal(expected, await FitnessAsync("--vectors", topics.Vectors));

        var config = topics.Write("run.yaml", "datasets: [{source: data, vectors: vectors}]");
        Assert.Equal(expected, await FitnessAsync("--config", config));

        topics.Write("data/corpus.jsonl", WithColumn("d", topics.DocumentTexts, topics.DocumentVectors));
        topics.Write("data/queries.jsonl", WithColumn("q", topics.QueryTexts, topics.QueryVectors));
        Assert.Equal(expected, await FitnessAsync("--vectors", "embedding"));

        static IEnumerable<string> WithColumn(string kind, string[] texts, float[][] vectors) =>
            texts.Select((text, n) => Topics.Json(new { _id = $"{kind}{n}", text, embedding = vectors[n] }));
    }

    [Theory]
    [InlineData("order", "order looks wrong")]
    [InlineData("count", "299 rows")]
    [InlineData("dimension", "24 dimensions")]
    [InlineData("NaN", "\"d7\"")]
    [InlineData("zeros", "\"d7\"")]
    [InlineData("ids", "\"d0\"")]
    public async Task Bad_vectors_are_refused(string fault, string named)
    {
        var rows = topics.DocumentVectors;
        if (fault is "NaN" or "zeros")
            Array.Fill(rows[7], fault == "NaN" ? float.NaN : 0);
        if (fault == "ids")
            topics.Write("vectors/corpus.ids", Enumerable.Range(1, Topics.Documents).Select(n => $"d{n}"));
        topics.WriteVectors("corpus", fault switch
        {
            "order" => [.. rows[1..], rows[0]],
            "count" => rows[1..],
            "dimension" => rows.Select(row => row[1..]),
            _ => rows,
        });

        var run = await topics.EvaluateAsync("dense", "--vectors", topics.Vectors);

        Assert.Equal(2, run.Status);
        Assert.Contains(named, run.Error);
    }

    [Fact]
    public async Task A_model_embeds_each_text_once_with_its_prefix()
    {
        using var server = new ModelServer(EmbeddingServer.Answer);
        var model = $"openai/{Guid.NewGuid():N}";
        string[] flags = ["--embed", model, "--embed-url", server.BaseUrl, "--query-prefix", "ask: "];

        var first = await FitnessAsync(flags);
        var sent = server.Calls.SelectMany(call => call.Texts()).ToList();
        var again = await FitnessAsync(flags);

        var asked = topics.QueryTexts.Select(text => $"ask: {text}");
        Assert.Equal(topics.DocumentTexts.Concat(asked).Order(), sent.Order());
        Assert.Equal((first, sent.Count), (again, server.Calls.Sum(call => call.Texts().Length)));
    }

    [Fact]
    public async Task A_ranker_sees_a_signals_scores_and_is_told_of_evidence_that_it_lacks()
    {
        var (ranker, today) = (topics.Write("contrary.cs", Contrary), topics.WriteRun("today.run"));

        var given = await topics.EvaluateAsync(ranker, "--signal", $"today={today}", "--save-runs", topics["runs"]);
        var bare = await topics.EvaluateAsync(ranker, "hybrid-rrf");

        Assert.Equal([("d203", 4), ("d3", 2.5), ("d103", 1.5)], Saved("contrary")["q3"]);
        Assert.DoesNotContain("--signal", given.Error);
        Assert.Equal(0, (double)bare.Json["results"][0]["fitness"]);
        Assert.Contains("--signal today=", bare.Error);
        Assert.Contains("--vectors", bare.Error);
    }

    [Fact]
    public async Task A_signal_of_other_data_is_refused()
    {
        var other = topics.Write("other.run", "q1 Q0 elsewhere 1 2 x");

        var run = await topics.EvaluateAsync("bm25", "--signal", $"today={other}");

        Assert.Equal(2, run.Status);
        Assert.Contains("elsewhere", run.Error);
    }

    [Fact]
    public async Task A_run_file_is_fused_with_a_ranker_by_its_ranks()
    {
        var today = topics.WriteRun("today.run");

        _ = (await topics.EvaluateAsync("bm25", $"both={today}+bm25", "--save-runs", topics["runs"])).Json;

        List<(string, double)> listed = [("d103", 3), ("d3", 2), ("d203", 1)];
        Agree([.. Reciprocal(listed), .. Reciprocal(Saved("bm25")["q3"])], Saved("both")["q3"]);
    }

    static IEnumerable<(string, double)> Reciprocal(IEnumerable<(string Id, double Score)> hits) =>
        hits.Select((hit, place) => (hit.Id, 1.0 / (61 + place)));

    static void Agree(List<(string Id, double Score)> addends, IEnumerable<(string Id, double Score)> found)
    {
        var expected = addends.GroupBy(hit => hit.Id).ToDictionary(doc => doc.Key, doc => doc.Sum(hit => hit.Score));
        Assert.Equal(expected.Keys.Order(), found.Select(hit => hit.Id).Order());
        Assert.All(found, hit => Assert.Equal(expected[hit.Id], hit.Score, 1e-5));
    }

    ILookup<string, (string Id, double Score)> Saved(string ranker) =>
        File.ReadLines(Directory.GetFiles(topics["runs"], $"{ranker}.*", SearchOption.AllDirectories).Single())
            .Select(line => line.Split(' '))
            .ToLookup(row => row[0], row => (row[2], double.Parse(row[4], CultureInfo.InvariantCulture)));

    async Task<double> FitnessAsync(params string[] flags) =>
        (double)(await topics.EvaluateAsync(["dense", .. flags])).Json["results"][0]["fitness"];
}

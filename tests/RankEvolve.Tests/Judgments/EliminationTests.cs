using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Tests.Containment;

namespace RankEvolve.Tests.Judgments;

/// <summary>Questions written one for each document, whose answers show by their absence from the others'.</summary>
public sealed class EliminationTests : IDisposable
{
    const int Documents = 300;

    readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_ranker_that_rules_out_the_judged_documents_stays_at_chance(int questionsEach)
    {
        WriteDealt(questionsEach);
        var ranker = folder.Write("gap.cs", Candidate.With("""
            for (var doc = 0; doc < words.DocumentCount; doc++)
                scores.Add(doc, 1000f / (1 + query.Judged.TimesRelevant(doc)));
            """));

        var result = await Tool.RunAsync(
            "compare", "bm25", ranker, "--datasets", folder["data"], "--learn-from", folder["data"], "--json");

        // Chance is 100 in 300, with a standard deviation under 0.03.
        Assert.InRange((double)result.Json["results"][1]["recall@100"], 0, 0.45);
        Assert.Contains("learning", result.Json["notices"].AsArray().Select(notice => (string)notice["kind"]));
    }

    [Fact]
    public async Task A_default_run_learns_nothing_from_them()
    {
        WriteDealt(1);

        var run = await Tool.RunAsync(
            "evolve", "--datasets", folder["data"], "--steps", "2", "--out", folder["run"], "--json");

        Assert.Null(run.Json["learning"]);
        Assert.False(File.Exists(folder["run/best.judgments"]));
        Assert.False((bool)run.Json["held_out"]["main"]["is_gain"]);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(300)]
    [InlineData(3000)]
    public void Queries_that_are_drawn_independently_are_learned_from(int queries)
    {
        var index = SearchIndex.Build(Enumerable.Range(0, Documents).Select(doc => new Document($"d{doc}", $"w{doc}")));
        for (var seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            var judged = Enumerable.Range(0, queries)
                .Select(at => new JudgedQuery($"q{at}", $"q{at}", [(random.Next(Documents), 1)], []))
                .ToList();

            Assert.False(Elimination.Of(new("random", index, "", "", judged) { Learned = judged }).Helps);
        }
    }

    void WriteDealt(int questionsEach)
    {
        var random = new Random(1);
        var documents = Enumerable.Range(0, Documents).Select(doc => $"d{doc},{Words(20)}");
        folder.Write("data/documents.csv", string.Join('\n', documents.Prepend("id,text")));
        var judgments = Enumerable.Range(0, questionsEach * Documents).Select(at => $"{Words(6)},d{at % Documents},1");
        folder.Write("data/judgments.csv", string.Join('\n', judgments.Prepend("query_text,doc_id,grade")));

        string Words(int count) => string.Join(' ', Enumerable.Range(0, count).Select(_ => $"w{random.Next(200)}x"));
    }
}

using System.Diagnostics;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Operations.Searching;

namespace RankEvolve.Tests.CommandLine;

public sealed class SearchCommandTests : IDisposable
{
    readonly TempFolder folder = new();
    readonly string documents;

    // Every document has three words, so BM25 gives a match idf / 1.9: ln(1 + 2.5 / 1.5) / 1.9 = 0.5162 for a word of
    // one document, and ln(1 + 1.5 / 2.5) / 1.9 = 0.2474 for a word of two.
    public SearchCommandTests() => documents = folder.Write(
        "documents.csv", "id,title,text\na,Orchard,red apples\nb,[bold]\u001b,red cars\nc,Sky,blue clouds\n");

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Explain_gives_the_score_that_a_hit_loses_without_each_word()
    {
        var hits = (await Tool.RunAsync("search", documents, "the Red apples", "--explain", "--json"))
            .Json["hits"].AsArray();

        Assert.Equal(["a", "b"], hits.Select(hit => (string)hit["id"]));
        Assert.Equal(("Orchard", "red apples"), ((string)hits[0]["title"], (string)hits[0]["snippet"]));
        Assert.Equal(0.7636, (double)hits[0]["score"], 4);
        Assert.Equal(
            ["Red 0.2474", "apples 0.5162", "Red 0.2474", "apples 0.0000"],
            hits.SelectMany(hit => hit["explain"].AsArray())
                .Select(word => $"{word["word"]} {(double)word["loss"]:F4}"));
    }

    [Fact]
    public async Task A_winner_that_is_searched_with_in_another_language_than_its_runs_gets_a_warning()
    {
        folder.Write("data/documents.csv", "id,text\na,rote Äpfel\nb,Autos\n");
        folder.Write("data/judgments.csv", "query,doc_id,grade\nApfel,a,1\nAuto,b,1\n");
        await Tool.RunAsync(
            "evolve", "--datasets", folder["data"], "--language", "german", "--seed", "bm25", "--steps", "1",
            "--out", folder["run"]);
        string[] search = ["search", documents, "red", "--ranker", folder["run/best.cs"]];

        var inEnglish = await Tool.RunAsync([.. search, "--language", "english"]);

        Assert.Contains("evolved on text read as german", inEnglish.Error);
        Assert.DoesNotContain("evolved on", (await Tool.RunAsync(search)).Error);
    }

    [Fact]
    public async Task A_printed_ranker_can_be_searched_with_and_a_title_stays_text()
    {
        var mine = folder.Write("mine.cs", (await Tool.RunAsync("rankers", "bm25")).Output);

        var result = await Tool.RunAsync("search", documents, "@cars red", "--ranker", mine, "--top", "1");

        Assert.Equal(" 1. b  0.7636\n    [bold]\uFFFD\n    red cars\n\n", result.Output.ReplaceLineEndings("\n"));
    }

    [Fact]
    public async Task A_configuration_gives_the_columns_and_the_language()
    {
        folder.Write("shop.csv", "Artikel,Werbung\nx1,Zwei Häuser\nx2,Ein Auto\n");
        folder.Write("clicks.csv", "query,doc_id\nAuto,x2\n");
        var config = folder.Write("shop.yaml", """
            datasets:
              - name: shop
                documents: { path: shop.csv, columns: { id: Artikel, text: Werbung } }
                judgments: { path: clicks.csv }
            language: german
            """);

        var hits = (await Tool.RunAsync("search", "shop", "Haus", "--config", config, "--json")).Json["hits"].AsArray();

        Assert.Equal("Zwei Häuser", (string)Assert.Single(hits)["snippet"]);
    }

    [Fact]
    public async Task A_ranker_that_throws_gives_a_plain_message()
    {
        var result = await Tool.RunAsync("search", documents, "red", "--ranker", Ranker("_ = query.Words[7];"));

        Assert.Equal(1, result.Status);
        Assert.Matches(
            @"^error: The ranker odd failed: near line \d+: IndexOutOfRangeException[^\n]*\n$", result.Error);
    }

    [Fact]
    public async Task An_interrupt_ends_a_search_whose_ranker_never_returns()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test sends a POSIX signal.");
        var process = Tool.Start(
            ["search", documents, "red", "--ranker", Ranker("while (query.Words.Length > 0) { }")],
            new() { ["RANKEVOLVE_HOME"] = folder["home"] });
        var finished = Tool.FinishAsync(process);

        // Once the index is on disk, nothing is left to do but rank.
        var home = Directory.CreateDirectory(folder["home"]);
        while (!finished.IsCompleted && !home.EnumerateFiles("*", SearchOption.AllDirectories).Any(IsIndex))
            await Task.Delay(100);
        Process.Start("kill", ["-TERM", $"{process.Id}"]).Dispose();

        Assert.Equal(130, (await finished).Status);

        static bool IsIndex(FileInfo file) => file is { Exists: true, Length: > 0 };
    }

    [Fact]
    public void A_snippet_is_the_stretch_with_the_most_query_words()
    {
        var padding = string.Concat(Enumerable.Repeat("lorem\n ", 100));
        using var index = SearchIndex.Build([new Document("a", "any")]);

        var snippet = Snippet.Of($"key {padding}rotating keys. {padding}", index.Parse("rotate key"), Analyzer.English);

        Assert.StartsWith("… lorem lorem lorem lorem rotating keys. lorem", snippet.ToString());
        Assert.Equal(["rotating ", "keys. "], snippet.Pieces.Where(piece => piece.Matches).Select(piece => piece.Text));
        Assert.InRange(snippet.ToString().Length, 150, 205);
    }

    [Fact]
    public async Task Every_built_in_ranker_is_listed_with_a_summary()
    {
        var rankers = (await Tool.RunAsync("rankers", "--json")).Json["rankers"].AsArray();

        Assert.Equal(
            Directory.GetFiles(Path.Combine(TestData.Repository, "rankers"), "*.cs")
                .Select(Path.GetFileNameWithoutExtension).Order(),
            rankers.Select(ranker => (string)ranker["name"]).Order());
        Assert.All(rankers, ranker => Assert.EndsWith(".", (string)ranker["summary"]));
    }

    string Ranker(string statement) =>
        folder.Write("odd.cs",
            RankerSource.Resolve("bm25").Code.Replace("foreach (var term", $"{statement}\nforeach (var term"));
}

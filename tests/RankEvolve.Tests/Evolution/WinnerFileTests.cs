using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Tests.Evolution;

public sealed class WinnerFileTests : IDisposable
{
    readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task A_winner_says_what_changed_and_how_it_was_judged_and_a_second_run_replaces_that()
    {
        await bench.RunAsync(new Script(request => Bench.SetB(request.Parent, 0.5)), "first");
        var first = File.ReadAllText(bench.Folder["first/best.cs"]);
        bench.Settings = bench.Settings with { Seeds = [bench.Folder["first/best.cs"]], ClassName = "ShopRanker" };

        var verdict = await bench.RunAsync(new Script(request => Bench.SetB(request.Parent, 0.9)));

        var second = File.ReadAllText(bench.Folder["run/best.cs"]);
        Assert.Matches(@"^// Evolved .* from bm25\..*\n// Retuned: B from 0.4 to 0.5.\n// Verdict: On \d+ held", first);
        Assert.Contains("class Bm25 ", first);
        Assert.StartsWith("// Evolved by RankEvolve from best.", second);
        Assert.Contains($"// Verdict: {verdict.Statement()}\n\nnamespace", second.Replace("\n//   ", " "));
        Assert.Contains("public ShopRanker(Corpus corpus)", second);
        Assert.NotEmpty(RankerCompiler.Compile(second).Assembly);
    }

    [Fact]
    public async Task The_closing_pass_takes_out_what_the_search_added_and_keeps_the_seeds_formula()
    {
        var seed = RankerSource.Resolve("bm25").Code;
        var winner = seed.Replace("discounted\n", "discounted\n    const float Burst = 0.2f;\n")
            .Replace("term, Weight(term))", "term, Weight(term) * MathF.Pow(term.Cf, Burst))");

        // Queries on which nothing matters but that there is a score.
        var simplest = await Simplifier.SimplifyAsync(
            winner, (code, _) => Task.FromResult<double?>(code.Contains("scores.Add") ? 1 : 0), 0.001, default,
            seed: seed);

        Assert.Equal(seed, simplest.Code);
    }

    [Theory]
    [InlineData("my ranker")]
    [InlineData("class")]
    public async Task A_class_name_that_would_not_compile_is_refused_before_the_search(string name)
    {
        var run = await Tool.RunAsync("evolve", "--class-name", name, "--out", bench.Path);

        Assert.Equal(2, run.Status);
        Assert.Contains("cannot name a C# class", run.Error);
    }

    [Fact]
    public void A_comment_goes_once_its_code_has_lost_something_and_the_header_names_that()
    {
        var start = new RankerCode(RankerSource.Resolve("rankevolve-2").Code);
        var end = new RankerCode(Tidy.Of(start.Text
            .Replace("EarlyGain * early + ", "").Replace("(score - best", "(2 * score - best")));

        var cleared = end.With(Descent.StaleComments(start, end));

        Assert.DoesNotContain("for coming early", cleared);
        Assert.Contains("// Similar documents help recall", cleared);
        Assert.Equal(
            ["Dropped: EarlyGain.", "Rewritten: ReadClosely, FillTail."], Descent.Differences(start, end));
    }

    [Fact]
    public void A_power_of_a_bare_number_is_folded_and_its_constant_goes()
    {
        var code = RankerSource.Resolve("bm25").Code
            .Replace("discounted\n", "discounted\n    const float RarityPower = 0.5f;\n")
            .Replace("term, Weight(term))", "term, Weight(term) * MathF.Pow(1f / 4, RarityPower))");

        Assert.Contains("Weight(term) * 0.5f)", Tidy.Of(code));
        Assert.DoesNotContain("RarityPower", Tidy.Of(code));
    }
}

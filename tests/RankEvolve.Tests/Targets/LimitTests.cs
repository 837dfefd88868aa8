using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Patches;
using RankEvolve.Targets;
using RankEvolve.Targets.Planning;

namespace RankEvolve.Tests.Targets;

public sealed class LimitTests
{
    const string Adding = "scores.Add(wordImpacts, term, Weight(words, term));";

    static readonly string Seed = TargetSeed.For(new(["name"], ["sales"])).Code;

    [Theory]
    [InlineData("corpus.Words.Indexed()", "corpus.Words.Map(word => word).Indexed()", "cannot run your code")]
    [InlineData("corpus.Words.Indexed()", "corpus.Words.Pairs(3).Indexed()", "only neighbours")]
    [InlineData("corpus.Words.Indexed()", "corpus.Words.Grams(0).Indexed()", "1 or more")]
    [InlineData("B * words.Length(doc)", "B * nameField.Length(doc)", "only the channel that it scores")]
    [InlineData("B * words.Length(doc)", "B * (corpus.Attribute(\"sales\")[doc] ?? 0)", "Apply it in scores.Rescore")]
    [InlineData("term.Count * ", "term.Text.Length * ", "not its text")]
    [InlineData("term.Count * ", "MathF.Sin(term.Count) * ", "functions are Log")]
    [InlineData("term.Count * ", "new[] { 1, 2 }.Sum() * ", "has no equal in a script")]
    [InlineData(Adding, "scores.Add(wordImpacts, term, -1);", "may not be negative")]
    [InlineData(Adding, "scores.Add(words.Impacts((_, tf) => 1f / tf), term);", "fall as tf rises")]
    [InlineData(Adding, "scores.Add(words.Impacts((_, _, doc) => words.Length(doc)), term);", "rise with the")]
    [InlineData(Adding, "if (term.Df < 9) scores.Add(wordImpacts, term);", "Every term of a query is scored")]
    [InlineData(Adding, "scores.Add(nameImpacts, term);", "that channel's impacts")]
    [InlineData(Adding, "scores.Add(wordImpacts, term, scores.Top(1).Length);", "second request")]
    [InlineData(Adding, "{ float Sum(int n) => n < 1 ? 0 : Sum(n - 1); scores.Add(term, Sum(term.Df)); }", "itself")]
    [InlineData("foreach (var term in words.Terms(query))",
        "var n = 0; foreach (var term in words.Terms(query)) n += 1; foreach (var term in words.Terms(query))",
        "nothing carries over")]
    [InlineData("score * salesDeviation[doc]", "score / words.Length(doc)", "Rescore sees the score and attributes")]
    [InlineData("score * salesDeviation[doc]", "score - 1", "may not be negative")]
    public void A_child_that_oversteps_is_told_the_line_and_the_reason(string written, string changed, string reason)
    {
        var line = Seed.AsSpan(0, Seed.IndexOf(written, StringComparison.Ordinal)).Count('\n') + 1;

        var violation = SeedLimits.Violation(Seed, Seed.Replace(written, changed));

        Assert.Contains($"Line {line} (`", violation);
        Assert.Contains(reason, violation);
    }

    [Fact]
    public void Fields_that_saturate_together_must_share_one_weighted_length()
    {
        var bm25f = RankerSource.Resolve("bm25f").Code;

        Assert.Contains("whole number", Refusal(bm25f.Replace("FirstWeight = 3f", "FirstWeight = 2.5f")));
        Assert.Contains("weighted length", Refusal(bm25f.Replace("lengths[doc]", "words.Length(doc)")));

        static string Refusal(string code) =>
            Assert.Throws<TargetException>(
                () => Translator.Plan(RankerCompiler.Compile(code), new(Analyzer.English, ["a", "b"]))).Message;
    }

    [Fact]
    public void The_seed_has_constants_for_each_field_and_attribute_whatever_their_names()
    {
        var seed = TargetSeed.For(new(["page title", "page_title", "2nd", "名前", "a\"b"], ["list.price"])).Code;

        Assert.NotEmpty(RankerCompiler.Compile(seed).Assembly);
        Assert.Null(SeedLimits.Violation(seed, seed));
        Assert.All(
            ["PageTitleWeight", "PageTitleB", "PageTitle2Weight", "Column2ndWeight", "ColumnB", "ListPricePrior"],
            name => Assert.Contains($"const float {name} = ", seed));
    }

    [Fact]
    public void A_users_seed_is_confined_if_it_can_be_and_refused_if_not()
    {
        var unmarked = new RankerSource("mine", Seed.Replace("// SEED-KIND: opensearch\n", ""));

        Assert.Equal(Target.Opensearch, SeedLimits.TargetOf(TargetSeed.Confine(unmarked, Target.Opensearch).Code));
        var refusal = Assert.Throws<InputException>(
            () => TargetSeed.Confine(RankerSource.Resolve("bm25"), Target.Opensearch));
        Assert.Contains(".Indexed()", refusal.Message);
    }
}

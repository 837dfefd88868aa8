using System.Text.RegularExpressions;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Patches;
using RankEvolve.Tests.Datasets;

namespace RankEvolve.Tests.Patches;

public class SeedLimitsTests
{
    static string Code(string name) => RankerSource.Resolve(name).Code;

    static string Edited(string name, string from, string to)
    {
        Assert.Contains(from, Code(name));
        return Code(name).Replace(from, to);
    }

    static ScoredDoc[][] Rank(string code, TestCollection collection)
    {
        var compiled = RankerCompiler.Compile(code);
        using var loaded = new LoadedRanker(compiled.Assembly, compiled.Symbols);
        var searcher = collection.Index.Use(loaded.Create);
        return [.. collection.Queries.Select(query => searcher.Rank(collection.Index.Parse(query.Text), [], 100))];
    }

    [Fact]
    public void A_seed_declares_its_kind()
    {
        Assert.Equal(SeedKind.Freeform, SeedLimits.KindOf(Code("bm25")));
        Assert.Equal(SeedKind.Composable, SeedLimits.KindOf(Code("bm25-composable")));
        Assert.Equal(SeedKind.Constrained, SeedLimits.KindOf(Code("bm25-constrained")));
        Assert.Throws<InputException>(() => SeedLimits.KindOf("// SEED-KIND: constraned"));
    }

    [Theory]
    [InlineData("bm25", "MathF.Log(", "MathF.Sqrt(")]
    [InlineData("bm25-constrained", "K1 = 0.9f; // how fast", "K1 = 3 / 2f; // how quickly")]
    [InlineData("bm25-constrained", "= IdfForm.Lucene", "= IdfForm.Atire")]
    [InlineData("bm25-composable", "=> evidence;",
        "=> evidence * Boost(coverage);\nstatic float Boost(float c) { return 1 + c; }")]
    public void A_change_within_the_limits_passes(string seed, string from, string to)
    {
        Assert.Null(SeedLimits.Violation(Code(seed), Edited(seed, from, to)));
        Assert.NotEmpty(RankerCompiler.Compile(Edited(seed, from, to)).Assembly);
    }

    [Theory]
    [InlineData(
        "bm25-constrained", "_ => tf / (tf + K1 * norm)", "_ => tf / norm", "only the values of its const fields")]
    [InlineData("bm25-constrained", "const float B = 0.4f;", "static float B => 0.4f;", "Line 9 (`static float B")]
    [InlineData("bm25-constrained", "const float B = 0.4f;", "const float B = 0.4f, C = 1;", "Line 9")]
    [InlineData("bm25-constrained", "// SEED-KIND: constrained", "", "fixed text")]
    [InlineData("bm25-composable", "matched.Add(term, weight);", "", "its pipeline is fixed")]
    [InlineData("bm25-composable", "=> evidence;", "=> evidence; } class Other {", "whole members")]
    public void A_change_beyond_the_limits_is_refused_with_the_rule(
        string seed, string from, string to, string reason) =>
        Assert.Contains(reason, SeedLimits.Violation(Code(seed), Edited(seed, from, to)));

    [Theory]
    [InlineData("scifact")]
    [InlineData("nfcorpus")]
    public async Task The_three_BM25_seeds_give_the_same_documents_the_same_scores(string dataset)
    {
        using var loading = new Loading();
        var collection = await loading.One(TestData.At(dataset));
        var expected = Rank(Code("bm25"), collection);
        Assert.Equal(expected, Rank(Code("bm25-constrained"), collection));
        Assert.Equal(expected, Rank(Code("bm25-composable"), collection));
    }

    [Fact]
    public async Task Every_variant_of_the_constrained_seed_scores_differently()
    {
        using var loading = new Loading();
        var collection = await loading.One(loading.Write(
            "tiny", "1,cat cat dog\n2,dog bird fish mouse horse\n3,fish\n4,cow\n5,hen\n",
            "1,cat cat dog\n", "1,1,1\n"));
        var seed = Code("bm25-constrained");
        var variants = Regex.Matches(seed, @"enum (\w+) \{ \w+(?:, (\w+))+ \}")
            .SelectMany(choice => choice.Groups[2].Captures
            .Select(variant =>
                Regex.Replace(seed, $@"= {choice.Groups[1]}\.\w+;", $"= {choice.Groups[1]}.{variant};")));
        var best = variants.Append(seed).Select(code => Rank(code, collection)[0].Sum(hit => hit.Score)).ToList();
        Assert.All(best, score => Assert.InRange(score, 0.1f, 100));
        Assert.Equal((14, 14), (best.Count, best.DistinctBy(score => MathF.Round(score, 4)).Count()));
    }
}

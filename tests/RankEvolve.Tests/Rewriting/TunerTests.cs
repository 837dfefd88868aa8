using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Tests.Rewriting;

public sealed class TunerTests
{
    static readonly string Bm25 = Bench.BuiltIn("bm25");

    static double Value(string code, string name) =>
        Constant.In(new RankerCode(code)).Single(c => c.Name == name).Value;

    [Theory]
    [InlineData("bm25", 1)]
    [InlineData("bm25", 60)]
    [InlineData("bm25-rm3", 90)]
    [InlineData("ql-star", 7)]
    public async Task The_result_is_the_best_of_distinct_sources_within_the_budget(string ranker, int budget)
    {
        var (start, noise) = (Bench.BuiltIn(ranker), new Random(1));
        Dictionary<string, double?> scored = [];

        var result = await Tuner.TuneAsync(start, (code, _) =>
        {
            scored.Add(code, code != start && noise.Next(4) == 0 ? null : noise.NextDouble());
            return Task.FromResult(scored[code]);
        }, budget, 1, default);

        Assert.Equal((budget, budget), (scored.Count, result.Evaluations));
        Assert.Equal(start, scored.Keys.First());
        Assert.Equal(scored.Values.Max(), result.Fitness);
        Assert.Equal(result.Fitness, scored[result.Code]);
    }

    [Fact]
    public async Task A_flat_fitness_leaves_the_source_as_it_was()
    {
        var result = await Tuner.TuneAsync(Bm25, (_, _) => Task.FromResult<double?>(0.5), 30, 1, default);

        Assert.Equal(Bm25, result.Code);
        Assert.Empty(result.Changes);
    }

    [Fact]
    public async Task Shares_stop_at_one_and_counts_stay_whole()
    {
        var result = await Tuner.TuneAsync(Bench.BuiltIn("bm25-rm3"), (code, _) => Task.FromResult<double?>(
            Value(code, "B") - Math.Abs(Value(code, "FeedbackTerms") - 40)), 80, 1, default);

        Assert.Equal([new("B", 0.4, 1), new ConstantChange("FeedbackTerms", 10, 40)], result.Changes);
        Assert.Contains("const float B = 1f; // how much a long document is discounted\n", result.Code);
        Assert.Contains("const int FeedbackTerms = 40;\n", result.Code);
    }

    [Fact]
    public async Task Constants_outside_the_evolve_block_are_left_alone()
    {
        var code = "class A {\nconst float Fixed = 2f;\n// EVOLVE-BLOCK-START\n// EVOLVE-BLOCK-END\n}";

        var result = await Tuner.TuneAsync(code, (text, _) => Task.FromResult<double?>(text.Length), 50, 1, default);

        Assert.Equal((code, 1), (result.Code, result.Evaluations));
    }

    [Fact]
    public async Task The_random_seed_decides_what_is_tried()
    {
        Assert.Equal(await TriedAsync(1), await TriedAsync(1));
        Assert.NotEqual(await TriedAsync(1), await TriedAsync(2));

        static async Task<List<string>> TriedAsync(int seed)
        {
            List<string> tried = [];
            await Tuner.TuneAsync(Bm25, (code, _) =>
            {
                tried.Add(code);
                return Task.FromResult<double?>(-Math.Abs(Value(code, "K1") - 2));
            }, 30, seed, default);
            return tried;
        }
    }
}

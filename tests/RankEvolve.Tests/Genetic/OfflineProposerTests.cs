using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Tests.Rewriting;

namespace RankEvolve.Tests.Genetic;

public sealed class OfflineProposerTests
{
    static readonly string Bm25 = Bench.BuiltIn("bm25");

    public static TheoryData<string> BuiltIns => [.. RankerSource.BuiltInNames];

    [Theory]
    [MemberData(nameof(BuiltIns))]
    public async Task Every_seed_has_tidy_descendants_that_compile_within_its_limits(string name)
    {
        List<string> line = [Bench.BuiltIn(name)];
        for (var step = 0; step < 5; step++)
        {
            var child = Patch.Apply(await ReplyAsync(line[^1], name.Sum(c => c) + step, [.. line]), line[^1]);

            Assert.DoesNotContain(child, line);
            Assert.Null(SeedLimits.Violation(line[0], child));
            Assert.Equal(child, Tidy.Of(child));
            line.Add(child);
        }
        Assert.NotEmpty(RankerCompiler.Compile(line[^1]).Assembly);
    }

    [Fact]
    public async Task Replies_depend_on_the_random_seed_alone_and_say_what_made_them()
    {
        var inTurn = new List<string>();
        for (var seed = 0; seed < 12; seed++)
            inTurn.Add(await ReplyAsync(Bm25, seed));

        var atOnce = await Task.WhenAll(Enumerable.Range(0, 12).Select(seed => Task.Run(() => ReplyAsync(Bm25, seed))));

        Assert.Equal(inTurn, atOnce);
        Assert.InRange(inTurn.Distinct().Count(), 10, 12);
        Assert.All(inTurn, reply => Assert.Matches(@"^Idea: \S.*\n\n.*not by a language model", reply));
    }

    [Theory]
    [InlineData("bm25")]
    [InlineData("bm25-constrained")]
    [InlineData("bm25-composable")]
    [InlineData("ql-dirichlet")]
    public async Task Twenty_steps_of_hill_climbing_improve_a_seed_and_few_children_fail(string name)
    {
        await using var bench = await Bench.OnAsync("cranfield");
        var best = Bench.BuiltIn(name);
        var start = (await bench.FitnessAsync(best)).Value;
        var (highest, failures) = (start, 0);

        for (var step = 0; step < 20; step++)
        {
            var child = Patch.Apply(await ReplyAsync(best, step), best);
            var fitness = await bench.FitnessAsync(child);
            failures += fitness is null ? 1 : 0;
            if (fitness > highest)
                (best, highest) = (child, fitness.Value);
        }

        Assert.InRange(highest - start, 0.003, 1);
        Assert.InRange(failures, 0, 3);
    }

    [Fact]
    public void Crossover_brings_a_channel_with_all_that_it_needs()
    {
        var donor = Apply(ChannelDuplication.Duplicate, Bm25);
        var parent = Bm25.Replace("0.9f", "1.5f");

        var child = Apply(Crossover.Part, parent, donor);

        Assert.Contains("K1 = 1.5f", child);
        Assert.Contains(donor[donor.IndexOf("    // Scoring function", StringComparison.Ordinal)..], child);
    }

    [Fact]
    public void Crossover_brings_a_factor_with_its_constant()
    {
        var donor = Bm25
            .Replace("discounted\n", "discounted\n    const float Burst = 0.2f; // of repeats\n")
            .Replace("term, Weight(term))", "term, Weight(term) * MathF.Pow(term.Cf, Burst))");

        Assert.Equal(donor.Replace("0.9f", "1.5f"), Apply(Crossover.Part, Bm25.Replace("0.9f", "1.5f"), donor));
    }

    [Fact]
    public void Dropping_statements_can_take_a_whole_channel_out_of_bm25_star()
    {
        var children = Enumerable.Range(0, 15)
            .Select(seed => Apply(ExpressionMutations.DropStatement, Bench.BuiltIn("bm25-star"), seed: seed));

        Assert.Contains(children, child => !child.Contains("Trigrams") && child.Contains("Match(bigrams"));
    }

    [Fact]
    public async Task A_program_with_nothing_to_change_comes_back_as_it_is()
    {
        var frozen = Bm25.Replace("    // EVOLVE-BLOCK-END\n", "")
            .Replace("START\n", "START\n    // EVOLVE-BLOCK-END\n");

        Assert.Equal(frozen, Patch.Apply(await ReplyAsync(frozen, 1), frozen));
    }

    static string Apply(Func<Child, string> mutate, string parent, string donor = null, int seed = 1)
    {
        var child = new Child(new RankerCode(parent), donor is null ? [] : [donor], new Random(seed));
        Assert.NotNull(mutate(child));
        Assert.True(new RankerCode(child.Text).Compiles(), child.Text);
        return Tidy.Of(child.Text);
    }

    static async Task<string> ReplyAsync(string parent, int seed, params string[] others) =>
        (await new OfflineProposer().ProposeAsync(new(1, "", "", [], parent, others, seed), default)).Text;
}

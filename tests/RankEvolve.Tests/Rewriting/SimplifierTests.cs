using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Tests.Rewriting;

public sealed class SimplifierTests
{
    static readonly string Star = Bench.BuiltIn("bm25-star");

    [Fact]
    public async Task The_tolerance_holds_for_all_removals_together()
    {
        // Each channel is worth 4, a change to the core is fatal, and the rest is worth nothing.
        string[] channels = ["Match(prefixes", "Match(bigrams", "Match(micro"];
        var core = Star.Split("var total")[1].Split("Match(prefixes")[0];
        List<string> scored = [];

        var result = await Simplifier.SimplifyAsync(Star, (code, _) =>
        {
            scored.Add(code);
            return Task.FromResult<double?>(code.Contains(core) ? 4 * channels.Count(code.Contains) : null);
        }, 9, default);

        Assert.Equal(4, result.Fitness);
        Assert.Single(channels, result.Code.Contains);
        Assert.Contains(result.Parts, part =>
            part is { Loss: 4, Removed: true, Text: "Match(micro, MicroWeight * Gate(query));" });
        Assert.Contains(result.Parts, part => part is { Loss: null, Removed: false, Text: "total += weight;" });
        Assert.Contains(result.Code, scored);
        Assert.Distinct(scored);
        Assert.InRange(scored.Count, 2, 2 * Simplifier.MostParts + 2);
    }

    [Fact]
    public async Task A_constrained_seed_has_nothing_to_remove()
    {
        var code = Bench.BuiltIn("bm25-constrained");

        var result = await Simplifier.SimplifyAsync(code, (_, _) => Task.FromResult<double?>(0.5), 1, default);

        Assert.Equal(code, result.Code);
        Assert.Empty(result.Parts);
    }
}

using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Tests.Evolution;

public sealed class MeritTests : IDisposable
{
    readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 0)]
    public async Task A_longer_child_is_bred_from_only_if_it_earns_its_length(double parsimony, int parent)
    {
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 2 },
            Search = bench.Settings.Search with { Parsimony = parsimony, RiskAversion = 0, Smoothing = false },
        };
        var padded = $"scores.Add(saturation, term, Weight(term){string.Concat(Enumerable.Repeat(" * 1f", 300))});";
        var script = new Script(r => Bench.SetB(r.Parent, 0.9) + Bench.Edit(Bench.Weight, padded));

        await bench.RunAsync(script);

        Assert.Equal(parent, bench.Steps()[1].Parent);
        Assert.Equal(parsimony > 0, script.Requests.Last().System.Contains("1 for each 1,000 tokens"));
        Assert.Equal(parsimony > 0, script.Requests.Last().User.Contains("in selection)"));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(100, 0)]
    public async Task Losses_against_the_seed_count_against_a_child_that_gains_on_average(double aversion, int parent)
    {
        bench.Settings = bench.Settings with
        {
            HeldOutShare = 0,
            ValidationShare = 0,
            Budget = new() { Steps = 2 },
            Search = bench.Settings.Search with { Parsimony = 0, RiskAversion = aversion },
            Objective = new() { Metrics = new Dictionary<string, double> { ["mrr"] = 1 } },
        };
        var silentOnSome = Bench.Edit(Bench.Weight, $"if (!query.Words[^1].StartsWith(\"tag5\")) {Bench.Weight}");

        await bench.RunAsync(new Script(r => Bench.SetB(r.Parent, 0.9) + silentOnSome));

        Assert.Equal(parent, bench.Steps()[1].Parent);
    }

    [Fact]
    public async Task Loss_is_the_mean_shortfall_on_the_queries_where_the_seed_does_better()
    {
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 1 },
            Search = bench.Settings.Search with { RiskAversion = 1 },
        };

        await bench.RunAsync(new Script(_ => Bench.Edit(Bench.Weight, "{ }")));

        // A ranker that finds nothing loses all that the seed had.
        using var store = RunStore.Open(bench.Path);
        Assert.True(store.Step(0).Merit > 0.5);
        Assert.Equal(-store.Step(0).Merit.Value, store.Step(1).Merit.Value, 1e-12);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.5, 2)]
    [InlineData(1, 4)]
    public async Task Pooling_gives_the_dataset_with_more_queries_more_say(double pooling, int weight)
    {
        using var small = new Bench(queries: 30);
        bench.Settings = bench.Settings with
        {
            Datasets = [small.Settings.Datasets[0] with { Name = "small", Weight = 3 }, bench.Settings.Datasets[0]],
            Search = bench.Settings.Search with { Pooling = pooling, Smoothing = false },
        };

        var seed = await SeedAsync("run", "mrr");

        var (first, second) = (seed.Measurement.Datasets[0].Quality, seed.Measurement.Datasets[1].Quality);
        Assert.NotEqual(first, second, 1e-3);
        Assert.Equal((3 * first + second) / 4, seed.Fitness.Value, 1e-12);
        Assert.Equal((3 * first + weight * second) / (3 + weight), seed.Merit.Value, 1e-12);
    }

    [Fact]
    public async Task Smoothing_averages_recall_over_the_quarters_of_its_cutoff_and_leaves_other_metrics()
    {
        bench.Settings = bench.Settings with { Search = bench.Settings.Search with { Smoothing = true } };
        var smoothed = await SeedAsync("smoothed", "recall@8", "ndcg@8");
        var tooShort = await SeedAsync("short", "recall@2");
        bench.Settings = bench.Settings with { Search = bench.Settings.Search with { Smoothing = false } };
        var quarters = await SeedAsync("quarters", "recall@2", "recall@4", "recall@6", "recall@8");
        var ndcg = await SeedAsync("ndcg", "ndcg@8");

        Assert.Equal(quarters.Fitness.Value / 4 + ndcg.Fitness.Value, smoothed.Merit.Value, 1e-12);
        Assert.True(smoothed.Merit.Value < smoothed.Fitness.Value);
        Assert.Equal(tooShort.Fitness.Value, tooShort.Merit.Value, 1e-12);
        Assert.Equal(quarters.Fitness.Value, quarters.Merit.Value, 1e-12);
    }

    async Task<Trial> SeedAsync(string run, params string[] metrics)
    {
        bench.Settings = bench.Settings with
        {
            HeldOutShare = 0,
            ValidationShare = 0,
            Budget = new() { Steps = 1 },
            Objective = new() { Metrics = metrics.ToDictionary(metric => metric, _ => 1.0) },
        };
        await bench.RunAsync(new Script(r => Bench.SetB(r.Parent, 0.9)), run);
        using var store = RunStore.Open(bench.Folder[run]);
        return store.Step(0);
    }
}

using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Strategies;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Tests.Evolution;

public class StrategyTests
{
    static readonly SearchSettings Paper = new() { Strategy = StrategyName.Islands };

    static readonly Scored Seed = Program(0, 0.5, size: 100);

    [Fact]
    public void Steps_visit_the_islands_in_turn_and_seeds_are_dealt_over_them()
    {
        var population = new IslandStrategy(Paper, [Seed, Program(-1, 0.4, 200)]);

        Assert.Equal(
            [0, 1, 2, 0], Enumerable.Range(1, 4).Select(step => population.Choose(step, new Random(1)).Island));
        Assert.Equal([0, -1, 0], population.Islands.Select(island => Assert.Single(island.Programs).Step));
    }

    [Fact]
    public void A_cell_changes_hands_only_for_strictly_higher_fitness()
    {
        var population = new IslandStrategy(Paper, [Seed]);

        Assert.False(population.Offer(0, Program(1, 0.5, 100)));
        Assert.True(population.Offer(0, Program(2, 0.5001, 100)));
        Assert.True(population.Offer(0, Program(3, 0.1, 300)));
        Assert.Equal([2, 3], population.Islands[0].Programs.Select(program => program.Step));
    }

    [Fact]
    public void Programs_compete_by_merit_and_not_by_fitness()
    {
        var population = new IslandStrategy(Paper, [Seed]);

        Assert.False(population.Offer(0, Program(1, 0.51, 100, merit: 0.49)));
        Assert.True(population.Offer(0, Program(2, 0.49, 100, merit: 0.51)));
    }

    [Theory]
    [InlineData("", "climb", 0, 1, 1, 1)]
    [InlineData("model: openai/m", "islands", 0.2, 0.7, 40, 20)]
    [InlineData("model: openai/m\nsearch: { strategy: climb }", "climb", 0, 1, 1, 1)]
    [InlineData("search: { explore: 0.2 }", "climb (explore 0.2, exploit 0.8, archive 1)", 0.2, 0.8, 1, 1)]
    [InlineData(
        "search: { strategy: islands, exploit: 1 }", "islands (explore 0, exploit 1, archive 40)", 0, 1, 40, 20)]
    public void A_strategy_fills_in_the_settings_that_were_not_given(
        string yaml, string name, double explore, double exploit, int archive, int interval)
    {
        using var folder = new TempFolder();

        var search = RunData.Complete(ConfigFile.Load(folder.Write("run.yaml", yaml), Assert.Fail)).Search;

        var resolved = search.Resolved(seeds: 1);
        Assert.Equal(name, search.Describe());
        Assert.Equal(
            (explore, exploit, archive, interval),
            (resolved.Explore, resolved.Exploit, resolved.ArchiveSize, resolved.MigrationInterval));
    }

    [Fact]
    public void Pareto_draws_a_parent_by_the_groups_that_it_is_best_on()
    {
        // Three groups of 25 queries, and the best overall: step 1 holds one place, and step 2 the other three.
        var settings = new RunSettings
        {
            Objective = new() { Metrics = new Dictionary<string, double> { ["map"] = 1 } },
            Search = new() { Strategy = StrategyName.Pareto },
        };
        var strategy = Strategy.For(settings, [WithGroups(0, 0.5, 0.5, 0.5)]);
        var random = new Random(3);

        Scored[] children = [WithGroups(1, 0.9, 0.1, 0.1), WithGroups(2, 0.5, 0.6, 0.7), WithGroups(3, 0.6, 0.5, 0.6)];

        Assert.Equal(
            [Outcome.Placed, Outcome.Placed, Outcome.Outranked], children.Select(one => strategy.Place(one).Outcome));
        Assert.Equal([2, 1], strategy.Programs.Select(program => program.Step));
        var specialist = Enumerable.Range(0, 4000).Count(step => strategy.Choose(step, random).Parent.Step == 1);
        Assert.Equal(0.25, specialist / 4000.0, tolerance: 0.025);

        static Scored WithGroups(int step, params double[] groups) => new(
            Program(step, groups.Average(), 100),
            new(groups.Average(), 0, "", [new("data", 75, 0, 0, 0, 0)], [])
            {
                PerQuery = new(new() { [Metric.Parse("map")] = [.. groups.SelectMany(v => Enumerable.Repeat(v, 25))] }),
            },
            groups.Average(),
            groups.Average());
    }

    [Fact]
    public void Programs_spread_over_the_bins_as_the_ranges_grow()
    {
        var population = new IslandStrategy(Paper, [Seed]);
        for (var step = 1; step <= 200; step++)
            population.Offer(0, Program(step, 0.5 - step % 7 * 0.01, size: 100 + 10 * step));

        Assert.InRange(population.Islands[0].Cells.Keys.Select(cell => cell.Complexity).Distinct().Count(), 8, 12);
    }

    [Fact]
    public void Parents_never_leak_between_islands_and_no_invariant_breaks()
    {
        var random = new Random(1);
        var population = new IslandStrategy(Paper with { PopulationSize = 20 }, [Seed]);
        var best = Seed;
        for (var step = 1; step <= 600; step++)
        {
            var island = (step - 1) % 3;
            Assert.Contains(population.SelectParent(island, random), population.Islands[island].Programs);

            var child = Program(step, random.NextDouble(), random.Next(50, 500), random.Next(100));
            best = child.Fitness > best.Fitness ? child : best;
            population.Offer(island, child);
            population.MigrateIfDue(step);

            Assert.Same(best, population.Programs[0]);
            Assert.InRange(population.Islands.Sum(i => i.Cells.Count), 3, 20);
            Assert.All(population.Islands, i => Assert.Distinct(i.Programs.Select(program => program.Shape.Hash)));
        }
    }

    [Fact]
    public void Migrants_go_to_both_neighbours_and_do_not_migrate_again()
    {
        var population = new IslandStrategy(Paper with { Islands = 5 }, [Seed]);
        population.Offer(0, Program(1, 0.9, 300));

        population.MigrateIfDue(19);
        Assert.Equal([0], Holders());
        population.MigrateIfDue(20);
        Assert.Equal([0, 1, 4], Holders());
        population.MigrateIfDue(40);
        Assert.Equal([0, 1, 4], Holders());

        IEnumerable<int> Holders() =>
            Enumerable.Range(0, 5).Where(i => population.Islands[i].Programs.Any(p => p.Step == 1));
    }

    [Theory]
    [InlineData(1, 0, 0.5)]
    [InlineData(0, 1, 1)]
    [InlineData(0, 0, 0.75)]
    [InlineData(0.2, 0.7, 0.2 * 0.5 + 0.7 + 0.1 * 0.75)]
    public void Each_way_to_pick_a_parent_has_its_own_odds(double explore, double exploit, double share)
    {
        var population = new IslandStrategy(
            Paper with { Explore = explore, Exploit = exploit, ArchiveSize = 1 }, [Program(0, 0.2, 100)]);
        population.Offer(0, Program(1, 0.6, 300));
        var random = new Random(2);

        var fitter = Enumerable.Range(0, 4000).Count(_ => population.SelectParent(0, random).Step == 1);

        Assert.Equal(share, fitter / 4000.0, tolerance: 0.025);
    }

    [Fact]
    public void Distance_counts_tokens_and_ignores_comments_and_layout()
    {
        var shape = CodeShape.Of("var total = alpha + 1;");

        Assert.Equal(shape, CodeShape.Of("var  total =\n alpha /* first */ + 1; // sum"));
        Assert.Equal(3, shape.Diversity([CodeShape.Of("var total = something * other + 1;")]));
    }

    static Scored Program(int step, double fitness, int size, double diversity = 0, double? merit = null)
    {
        var trial = new Trial(step, 0, null, 0, Outcome.Outranked)
        {
            Code = $"step{Math.Abs(step)}",
            Size = size,
            Diversity = diversity,
        };
        return new(trial, new(fitness, 1, "", [], []), fitness, merit ?? fitness);
    }
}

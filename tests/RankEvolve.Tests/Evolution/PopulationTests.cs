using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Islands;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Tests.Evolution;

public class PopulationTests
{
    static readonly SearchSettings Paper = new()
    {
        Islands = 3,
        Bins = 12,
        MigrationInterval = 20,
        MigrationRate = 0.15,
        Explore = 0.2,
        Exploit = 0.7,
        ArchiveSize = 40,
        PopulationSize = 100,
    };

    static readonly Candidate Seed = Program(0, 0.5, size: 100);

    [Fact]
    public void Steps_visit_the_islands_in_turn_and_seeds_are_dealt_over_them()
    {
        var population = new Population(Paper, [Seed, Program(-1, 0.4, 200)]);

        Assert.Equal([0, 1, 2, 0], Enumerable.Range(1, 4).Select(population.IslandOf));
        Assert.Equal([0, -1, 0], population.Islands.Select(island => Assert.Single(island.Programs).Step));
    }

    [Fact]
    public void A_cell_changes_hands_only_for_strictly_higher_fitness()
    {
        var population = new Population(Paper, [Seed]);

        Assert.False(population.Offer(0, Program(1, 0.5, 100)));
        Assert.True(population.Offer(0, Program(2, 0.5001, 100)));
        Assert.True(population.Offer(0, Program(3, 0.1, 300)));
        Assert.Equal([2, 3], population.Islands[0].Programs.Select(program => program.Step));
    }

    [Fact]
    public void Programs_compete_by_steady_fitness_less_their_handicap()
    {
        var population = new Population(Paper, [Seed]);
        var lessFit = Program(2, 0.49, 100);

        Assert.False(population.Offer(0, Program(1, 0.51, 100) with { Handicap = 0.02 }));
        Assert.True(population.Offer(0, lessFit with { Measurement = lessFit.Measurement with { Steadying = 0.02 } }));
    }

    [Fact]
    public void Programs_spread_over_the_bins_as_the_ranges_grow()
    {
        var population = new Population(Paper, [Seed]);
        for (var step = 1; step <= 200; step++)
            population.Offer(0, Program(step, 0.5 - step % 7 * 0.01, size: 100 + 10 * step));

        Assert.InRange(population.Islands[0].Cells.Keys.Select(cell => cell.Complexity).Distinct().Count(), 8, 12);
    }

    [Fact]
    public void Parents_never_leak_between_islands_and_no_invariant_breaks()
    {
        var random = new Random(1);
        var population = new Population(Paper with { PopulationSize = 20 }, [Seed]);
        var best = Seed;
        for (var step = 1; step <= 600; step++)
        {
            var island = population.IslandOf(step);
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
        var population = new Population(Paper with { Islands = 5 }, [Seed]);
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
        var population = new Population(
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

    static Candidate Program(int step, double fitness, int size, double diversity = 0) =>
        new(step, 0, "", new CodeShape($"{step}", new string('x', size)), diversity, fitness,
            new Measurement(fitness, 0, $"{step}", [], [], []));
}

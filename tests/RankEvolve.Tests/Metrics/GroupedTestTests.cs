using MathNet.Numerics.Distributions;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Tests.Metrics;

public class GroupedTestTests
{
    // Expected values here were worked out in mpmath, by integrating the density of t.
    [Fact]
    public void The_weighted_test_gives_the_values_worked_out_independently()
    {
        var test = PairedTest.Of(new double[6], [0.1, -0.05, 0.2, 0, 0.15, 0.3], [1, 1, 1, 2, 2, 4]);

        AssertFigures([0.159090909, -0.04173633, 0.359918148, 0.0895948917], test);
    }

    [Fact]
    public void A_group_counts_once_with_the_weight_and_the_mean_of_its_members()
    {
        var test = PairedTest.OfGroups(
            new double[7], [0.1, -0.1, 0.3, 0.2, 0.3, 0.05, 0.3], [1, 1, 1, 1, 1, 1, 1],
            [0, 1, 0, 0, 4, 5, 4]);

        Assert.Equal((3, 0, 1), (test.Wins, test.Ties, test.Losses));
        AssertFigures([0.164285714, -0.0962169762, 0.424788405, 0.120966733], test);
    }

    [Fact]
    public void With_no_true_gain_few_verdicts_are_significant_and_the_interval_covers()
    {
        const int Trials = 1000, Questions = 200, Candidates = 24;
        var random = new Random(14);
        var index =
            SearchIndex.Build([.. Enumerable.Range(0, Questions).Select(n => new Document($"d{n}", $"w{n}x mug"))]);
        string[] ways = ["{0} mug", "{0} MUG?", "the {0} mugs", "mug {0}", "{0}  mug!", "A {0} mug"];
        var questionOf = Enumerable.Range(0, Questions)
            .SelectMany(question => ways.Take(random.Next(3) == 0 ? 1 : random.Next(1, 7)).Select((way, i) =>
                (new JudgedQuery($"{question}-{i}", way.Replace("{0}", $"w{question}x"), [], []), question)))
            .ToDictionary();
        Dataset[] data = [new("data", "", 1, [new("data", index, "", "", [.. questionOf.Keys])])];

        var (significant, covered, chosen) = (0, 0, 0);
        for (var trial = 0; trial < Trials; trial++)
        {
            // A candidate changes half of the questions by chance, and every repeat of one in the same way.
            var luck = Enumerable.Range(0, Candidates).Select(_ => Enumerable.Range(0, Questions)
                .Select(_ => random.Next(2) * Normal.Sample(random, 0, 0.2)).ToArray()).ToArray();
            var split = QuerySplit.Of(data, [], new() { RandomSeed = trial });
            double[] On(IReadOnlyList<Dataset> side, int step) =>
                [.. side[0].Parts[0].Queries.Select(query => step == 0 ? 0 : luck[step - 1][questionOf[query]])];
            var groups = QueryGroups.Of([.. split.Training, .. split.Validation]);
            var panel = new Panel([.. groups.Select(_ => 1.0)], groups, On(split.Training, 0).Length);
            Contender Seen(int step) => new(step, [.. On(split.Training, step), .. On(split.Validation, step)]);

            // As if there had been no other tries, so that nearly every run leaves its start.
            var finalists = Enumerable.Range(1, Candidates).OrderByDescending(s => On(split.Training, s).Average());
            var (_, winner) = Selection.Choose([Seen(0), .. finalists.Take(8).Select(Seen)], panel, tries: 1);
            var test = PairedTest.OfGroups(
                On(split.HeldOut, 0), On(split.HeldOut, winner.Step), QueryGroups.Shares(split.HeldOut),
                QueryGroups.Of(split.HeldOut));

            Assert.Equal(40, test.Count);
            chosen += winner.Step > 0 ? 1 : 0;
            significant += new Gain("seed", RivalRole.FirstSeed, test).IsSignificant ? 1 : 0;
            covered += test is { Low: <= 0, High: >= 0 } ? 1 : 0;
        }

        TestContext.Current.TestOutputHelper.WriteLine($"{significant} significant, {covered} covered");
        Assert.InRange(chosen, 950, Trials);
        Assert.InRange(significant, 1, 70);
        Assert.InRange(covered, 930, Trials);
    }

    static void AssertFigures(double[] expected, PairedTest test) => Assert.All(
        expected.Zip([test.MeanDifference, test.Low, test.High, test.P]),
        pair => Assert.Equal(pair.First, pair.Second, 1e-6));
}

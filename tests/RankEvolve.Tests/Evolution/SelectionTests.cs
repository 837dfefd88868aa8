using RankEvolve.Evolution.Trials;

namespace RankEvolve.Tests.Evolution;

/// <summary>The rule alone, on 80 training and 20 validation queries.</summary>
public class SelectionTests
{
    static readonly Panel Queries = new([.. Enumerable.Repeat(1.0, 100)], [.. Enumerable.Range(0, 100)], 80);
    static readonly Contender Start = Program(0, 0.5, 0.5);

    [Fact]
    public void The_start_is_the_best_on_training_and_validation_together()
    {
        // Their means are 0.58, 0.60 and 0.59.
        Contender[] starts = [Program(0, 0.5, 0.9), Program(-1, 0.6, 0.6), Program(-2, 0.7, 0.15)];

        var (start, winner) = Selection.Choose(starts, Queries, tries: 10);

        Assert.Equal((-1, -1), (start.Step, winner.Step));
    }

    [Theory]
    [InlineData(0.9, 0.5, 0)]
    [InlineData(0.9, 0.49, 0)]
    [InlineData(0.4, 0.6, 0)]
    [InlineData(0.6, 0.51, 1)]
    public void A_step_must_lead_on_unseen_queries_and_on_all(double training, double validation, int winner) =>
        Assert.Equal(winner, Selection.Choose([Start, Program(1, training, validation)], Queries, 10).Winner.Step);

    [Theory]
    [InlineData(20, 1)]
    [InlineData(300, 0)]
    public void The_more_steps_were_tried_the_surer_a_lead_must_be(int tries, int winner)
    {
        // A lead of 0.02 with a standard error of 0.01. √ln 20 is 1.7, and √ln 300 is 2.4.
        var noisy = new Contender(1, [.. Enumerable.Range(0, 100).Select(query => query % 2 == 0 ? 0.62 : 0.42)]);

        Assert.Equal(winner, Selection.Choose([Start, noisy], Queries, tries).Winner.Step);
    }

    [Fact]
    public void Of_the_steps_that_pass_the_best_on_unseen_queries_wins()
    {
        var (_, winner) = Selection.Choose([Start, Program(1, 0.9, 0.55), Program(2, 0.6, 0.6)], Queries, 10);

        Assert.Equal(2, winner.Step);
    }

    [Fact]
    public void Without_validation_queries_the_best_program_wins()
    {
        var training = Queries with { TrainingCount = 100 };

        Assert.Equal(2, Selection.Choose([Start, Program(1, 0.6, 0.6), Program(2, 0.9, 0)], training, 300).Winner.Step);
    }

    [Fact]
    public void A_program_that_is_too_slow_counts_only_if_all_are()
    {
        var (slowStart, slowStep) =
            (Start with { IsFastEnough = false }, Program(1, 0.9, 0.9) with { IsFastEnough = false });

        Assert.Equal(0, Selection.Choose([Start, slowStep], Queries, 10).Winner.Step);
        Assert.Equal(1, Selection.Choose([slowStart, slowStep], Queries, 10).Winner.Step);
        Assert.Equal(2, Selection.Choose([slowStart, slowStep, Program(2, 0.1, 0.1)], Queries, 10).Winner.Step);
    }

    static Contender Program(int step, double training, double validation) =>
        new(step, [.. Enumerable.Repeat(training, 80), .. Enumerable.Repeat(validation, 20)]);
}

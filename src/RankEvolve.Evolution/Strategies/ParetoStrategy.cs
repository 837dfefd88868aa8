using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Strategies;

/// <summary>
/// Keeps the program that is best on each group of training queries, and the best overall, and draws a parent by how
/// many of those places it holds. A program that is best at one thing survives, as in GEPA (Agrawal et al., 2025).
/// </summary>
sealed class ParetoStrategy : Strategy
{
    // Single queries would be won by luck, and nearly every program would hold one.
    const int UsualGroups = 12, FewestInGroup = 25;

    readonly Objective objective;
    readonly Range[] groups;
    readonly (Scored Program, double Value)?[] holders;

    public ParetoStrategy(Objective objective, IReadOnlyList<Scored> starts)
    {
        this.objective = objective;
        groups = [.. Groups(starts[0].Measurement.Datasets)];
        holders = new (Scored, double)?[groups.Length + 1];
        foreach (var start in starts)
            Offer(0, start);
    }

    public override IReadOnlyList<Scored> Programs =>
        [.. Scored.Ranked(holders.Select(holder => holder!.Value.Program).DistinctBy(program => program.Step))];

    public override Choice Choose(int step, Random random)
    {
        var parent = holders[random.Next(holders.Length)]!.Value.Program;
        return new Choice(0, parent, [.. Programs.Where(program => program.Step != parent.Step)]);
    }

    public override bool Offer(int island, Scored program)
    {
        var perQuery = program.Measurement.Values.Blend(objective.Terms);
        var deductions = program.Merit - program.Measurement.Quality;
        double[] values = [.. groups.Select(group => perQuery[group].Average() + deductions), program.Merit];
        var won = Enumerable.Range(0, values.Length).Where(at => !(holders[at]?.Value >= values[at])).ToList();
        foreach (var at in won)
            holders[at] = (program, values[at]);
        return won.Count > 0;
    }

    /// <summary>No group spans two datasets. The order of the training queries is already random.</summary>
    static IEnumerable<Range> Groups(IReadOnlyList<DatasetResult> datasets)
    {
        var start = 0;
        foreach (var queries in datasets.Select(dataset => dataset.Queries))
        {
            var count = Math.Max(Math.Min(UsualGroups / datasets.Count, queries / FewestInGroup), 1);
            for (var group = 0; group < count; group++)
                yield return (start + queries * group / count)..(start + queries * (group + 1) / count);
            start += queries;
        }
    }
}

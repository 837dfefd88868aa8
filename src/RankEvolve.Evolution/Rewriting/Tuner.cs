using MathNet.Numerics.Distributions;
using RankEvolve.Evaluation;

namespace RankEvolve.Evolution.Rewriting;

sealed record ConstantChange(string Name, double From, double To);

/// <param name="Code">The best source, exactly as it was scored.</param>
/// <param name="Fitness">Its fitness, or negative infinity if everything that was tried failed.</param>
/// <param name="Evaluations">How many sources were scored, the first included.</param>
/// <param name="Changes">The constants that moved.</param>
sealed record TuneResult(string Code, double Fitness, int Evaluations, IReadOnlyList<ConstantChange> Changes);

/// <summary>Searches for the best values of a ranker's named constants.</summary>
/// <remarks>
/// Fitness is a rough step function, so this is a compass search with long strides: each constant keeps its own stride
/// and direction. When a sweep gains nothing, random moves of several constants look for a ridge or another peak.
/// </remarks>
sealed class Tuner
{
    const double LongestStride = 1.5, ShortestStride = 0.2;
    const int MostIdleSweeps = 50;

    readonly RankerCode code;
    readonly List<Constant> constants;
    readonly Func<string, CancellationToken, Task<double?>> fitness;
    readonly int budget;
    readonly HashSet<string> tried = [];
    double[] best;
    double bestFitness = double.NegativeInfinity;

    Tuner(string source, Func<string, CancellationToken, Task<double?>> fitness, int budget)
    {
        code = new RankerCode(source);
        constants = Constant.In(code);
        best = [.. constants.Select(constant => constant.Value)];
        this.fitness = fitness;
        this.budget = budget;
    }

    /// <summary>The first evaluation is of the code as given. A fitness of null means a failure.</summary>
    /// <exception cref="InputException">The evolve markers do not pair up.</exception>
    public static async Task<TuneResult> TuneAsync(
        string code,
        Func<string, CancellationToken, Task<double?>> fitness,
        int evaluations,
        int randomSeed,
        CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(evaluations);
        var tuner = new Tuner(code, fitness, evaluations);
        await tuner.SearchAsync(new Random(randomSeed), cancellation);
        var changes = tuner.constants
            .Zip(tuner.best, (constant, to) => new ConstantChange(constant.Name, constant.Value, to))
            .Where(change => change.From != change.To);
        return new(tuner.Source(tuner.best), tuner.bestFitness, tuner.tried.Count, [.. changes]);
    }

    async Task SearchAsync(Random random, CancellationToken cancellation)
    {
        await ImprovesAsync(best, cancellation);
        var strides = constants.Select(_ => 1.0).ToArray();
        var order = Enumerable.Range(0, constants.Count).ToArray();
        for (var idle = 0; tried.Count < budget && idle < MostIdleSweeps;)
        {
            var (before, triedBefore) = (bestFitness, tried.Count);
            random.Shuffle(order);
            foreach (var axis in order)
                strides[axis] = await WalkAsync(axis, strides[axis], random, cancellation);
            for (var jump = 0; bestFitness == before && jump < 2 * constants.Count; jump++)
                await ImprovesAsync(Jump(random), cancellation);
            idle = tried.Count == triedBefore ? idle + 1 : 0;
        }
    }

    /// <summary>Moves one constant for as long as that helps, and returns its next stride.</summary>
    async Task<double> WalkAsync(int axis, double stride, Random random, CancellationToken cancellation)
    {
        foreach (var step in new[] { stride, -stride })
        {
            var before = bestFitness;
            while (await ImprovesAsync(Moved(axis, step), cancellation))
                continue;
            if (bestFitness > before)
                return step * 0.6;
        }
        return Math.Abs(stride) > ShortestStride ? stride / 2 : LongestStride * (0.4 + 0.6 * random.NextDouble());
    }

    double[] Moved(int axis, double step) =>
        [.. best.Select((value, i) => i == axis ? constants[i].Move(value, step) : value)];

    double[] Jump(Random random)
    {
        var reach = LongestStride * Math.Pow(0.2, random.NextDouble());
        return
        [
            .. best.Select((value, i) =>
                random.Next(best.Length) < 3 ? constants[i].Move(value, Normal.Sample(random, 0, reach)) : value),
        ];
    }

    async Task<bool> ImprovesAsync(double[] values, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var source = Source(values);
        if (tried.Count == budget || !tried.Add(source) || await fitness(source, cancellation) is not { } found)
            return false;
        if (!(found > bestFitness))
            return false;
        (best, bestFitness) = (values, found);
        return true;
    }

    string Source(double[] values) => code.With(constants.Zip(values)
        .Where(pair => pair.First.Value != pair.Second)
        .Select(pair => pair.First.Set(pair.Second)));
}

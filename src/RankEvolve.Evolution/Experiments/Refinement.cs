using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Tunes or simplifies one program on the training queries, and counts the evaluations.</summary>
/// <param name="score">Scores a variant of the program, and keeps no record of it.</param>
/// <param name="start">The program.</param>
/// <param name="progress">Gets a line now and then.</param>
sealed class Refinement(Func<Trial, CancellationToken, Task<Trial>> score, Scored start, Action<string> progress)
{
    const int EvaluationsPerNote = 20;

    public Scored Start { get; } = start;

    /// <summary>The variant of most merit so far.</summary>
    public Scored Best { get; private set; } = start;

    public int Evaluations { get; private set; } = 1;

    /// <summary>Looks for the most merit, as the search does. The result has the fitness of what it found.</summary>
    public async Task<TuneResult> TuneAsync(int evaluations, int randomSeed, CancellationToken cancellation)
    {
        var tuned = await Tuner.TuneAsync(Start.Code, MeritAsync, evaluations, randomSeed, cancellation);
        return tuned with { Fitness = Best.Fitness };
    }

    public Task<SimplifyResult> SimplifyAsync(
        double tolerance, CancellationToken cancellation, int mostParts = Simplifier.MostParts, string? seed = null) =>
        Simplifier.SimplifyAsync(Start.Code, FitnessAsync, tolerance, cancellation, mostParts, seed);

    async Task<double?> MeritAsync(string code, CancellationToken cancellation) =>
        (await ScoreAsync(code, cancellation))?.Merit;

    async Task<double?> FitnessAsync(string code, CancellationToken cancellation) =>
        (await ScoreAsync(code, cancellation))?.Fitness;

    async Task<Scored?> ScoreAsync(string code, CancellationToken cancellation)
    {
        if (code == Start.Code)
            return Start;
        if (Evaluations++ % EvaluationsPerNote == 0)
            progress($"{Evaluations - 1} evaluations; the best has a fitness of {Best.Fitness:F4}.");
        var variant = await score(Start.Variant(code), cancellation) as Scored;
        if (variant?.Merit > Best.Merit)
            Best = variant;
        return variant;
    }
}

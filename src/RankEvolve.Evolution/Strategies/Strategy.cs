using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Strategies;

/// <param name="Island">Where the child belongs.</param>
/// <param name="Parent">The program to change.</param>
/// <param name="Others">The programs that it competes with there, best first.</param>
sealed record Choice(int Island, Scored Parent, IReadOnlyList<Scored> Others);

/// <summary>
/// Chooses each step's parent, and does no I/O. Placing the same trials in the same order always gives the same state.
/// </summary>
abstract class Strategy
{
    /// <summary>Every program that may yet be a parent, once, best first.</summary>
    public abstract IReadOnlyList<Scored> Programs { get; }

    public static Strategy For(RunSettings settings, IReadOnlyList<Scored> starts) =>
        settings.Search.Strategy == StrategyName.Pareto
            ? new ParetoStrategy(new Objective(settings), starts)
            : new IslandStrategy(settings.Search, starts);

    public abstract Choice Choose(int step, Random random);

    /// <summary>Takes in the next step, and returns it with its final outcome.</summary>
    public virtual Trial Place(Trial trial) => trial is Scored { Competes: true } program
        ? trial with { Outcome = Offer(trial.Island, program) ? Outcome.Placed : Outcome.Outranked }
        : trial;

    /// <summary>Says whether the program is kept.</summary>
    public abstract bool Offer(int island, Scored program);
}

using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Islands;
using RankEvolve.Evolution.Prompts;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Runs;

/// <summary>
/// All that a step takes from the population, copied out so that the step can run while others are placed.
/// </summary>
/// <param name="Step">The step's number.</param>
/// <param name="Horizon">The last step whose result it may depend on.</param>
/// <param name="Island">Where its child belongs.</param>
/// <param name="Parent">The program to change.</param>
/// <param name="Others">The other programs in the prompt.</param>
/// <param name="Prompt">What the proposer reads.</param>
/// <param name="Peers">What the child's diversity is measured against.</param>
/// <param name="IslandBest">The merit of the island's best.</param>
sealed record StepPlan(
    int Step,
    int Horizon,
    int Island,
    Candidate Parent,
    IReadOnlyList<Candidate> Others,
    Prompt Prompt,
    IReadOnlyList<CodeShape> Peers,
    double IslandBest)
{
    const int MostPeers = 20;

    public static StepPlan Of(
        int step, SearchState state, RunSettings settings, PromptBuilder prompts,
        Func<Candidate, Measurement?> ancestorOf)
    {
        var random = Seeded.Random(settings.RandomSeed, $"step {step}");
        var island = state.Population.IslandOf(step);
        var programs = state.Population.Islands[island].Programs;

        var parent = state.Population.SelectParent(island, random);
        var others = programs.Where(program => program.Step != parent.Step).ToList();
        var best = others.Take(settings.Prompt.TopPrograms).ToList();
        var sampled = random.Sample(others.Skip(best.Count), settings.Prompt.RandomPrograms);
        var prompt = prompts.For(parent, ancestorOf(parent), best, sampled, state.History.TriedOn(parent.Step));
        var peers = random.Sample(state.Population.Programs.Select(program => program.Shape), MostPeers);
        return new StepPlan(
            step, state.Step, island, parent, [.. best, .. sampled], prompt, peers, programs[0].Merit);
    }
}

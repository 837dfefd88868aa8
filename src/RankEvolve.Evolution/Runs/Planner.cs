using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Prompts;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Strategies;
using RankEvolve.Evolution.Trials;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Evolution.Runs;

/// <summary>All that a step takes from the search, copied out so that it can run while others are placed.</summary>
/// <param name="Step">The step's number.</param>
/// <param name="Horizon">The last step whose result it may depend on.</param>
/// <param name="Choice">Its parent, and the other programs in its prompt.</param>
/// <param name="Prompt">What the proposer reads.</param>
/// <param name="Peers">What the child's diversity is measured against.</param>
/// <param name="BestMerit">Among the programs that the child will compete with.</param>
/// <param name="Records">How each model has done so far.</param>
sealed record StepPlan(
    int Step, int Horizon, Choice Choice, Prompt Prompt, IReadOnlyList<CodeShape> Peers, double BestMerit,
    IReadOnlyDictionary<string, ModelRecord> Records);

/// <summary>
/// Plans steps from those that were placed. Its state is not stored: placing the stored steps again rebuilds it.
/// </summary>
sealed class Planner(Experiment experiment)
{
    const int MostPeers = 20;

    readonly Strategy strategy = Strategy.For(experiment.Settings, experiment.Starts);
    readonly PromptBuilder prompts = new(experiment.Settings, experiment.Training, experiment.Seeds);
    readonly History history = new(experiment.Seeds, experiment.Settings.Search);
    readonly Dictionary<string, ModelRecord> records = [];

    public StepPlan Plan(int step)
    {
        var settings = experiment.Settings;
        var random = Seeded.Random(settings.RandomSeed, $"step {step}");
        var choice = strategy.Choose(step, random);
        var best = choice.Others.Take(settings.Prompt.TopPrograms).ToList();
        var sampled = random.Sample(choice.Others.Skip(best.Count), settings.Prompt.RandomPrograms);
        var peers = random.Sample(strategy.Programs.Select(program => program.Shape), MostPeers);
        return new StepPlan(
            step, experiment.LastStep, choice with { Others = [.. best, .. sampled] },
            prompts.For(step, choice.Parent, best, sampled, history), peers,
            choice.Others.Append(choice.Parent).Max(program => program.Merit),
            new Dictionary<string, ModelRecord>(records));
    }

    /// <summary>Takes in the next step, and returns it with its final outcome.</summary>
    public Trial Place(Trial trial)
    {
        var parent = strategy.Programs.FirstOrDefault(program => program.Step == trial.Parent)
            ?? experiment.Step(trial.Parent!.Value) as Scored;
        trial = strategy.Place(experiment.Enter(trial));
        var replies = experiment.Calls.Replies(trial.Step).ConvertAll(one => one.Reply);
        if (replies is [{ Model: var model }, ..])
        {
            var (wins, tries) = records.GetValueOrDefault(model);
            var isBetter = trial is Scored { Competes: true } child && child.Merit > parent?.Merit;
            records[model] = new(wins + (isBetter ? 1 : 0), tries + 1);
        }
        history.Record(trial);
        history.Tacks.Record(trial.Step, experiment.StepsSinceBest, replies.Select(reply => reply.Text));
        history.Keep(strategy.Programs.Select(program => program.Step));
        return trial;
    }
}

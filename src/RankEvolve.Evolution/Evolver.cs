using System.Globalization;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Evolution;

/// <summary>
/// What <c>rankevolve evolve</c> and <c>resume</c> do, from C#. <c>rankevolve report</c> draws the run.
/// </summary>
public static class Evolver
{
    /// <summary>Starts a run and takes it to its verdict.</summary>
    /// <param name="configuration">The path of a YAML configuration.</param>
    /// <param name="folder">Where the run is kept. It must not hold one already.</param>
    /// <param name="progress">Gets a line for each step, and any notices.</param>
    /// <param name="cancellation">Stops the run, which can then be resumed.</param>
    /// <exception cref="InputException">The configuration, a dataset or the folder cannot be used.</exception>
    /// <exception cref="RankerFailedException">A seed fails.</exception>
    /// <exception cref="IOException">The model or the disk gave out. The run can be resumed.</exception>
    public static async Task<EvolutionResult> RunAsync(
        string configuration, string folder, IProgress<string>? progress = null,
        CancellationToken cancellation = default)
    {
        var settings = RunData.Complete(ConfigFile.Load(configuration, text => progress?.Report(text)));
        return await RunFolder.BeginAsync(folder, settings, run => FinishAsync(run, progress, cancellation));
    }

    /// <summary>Goes on with a run, to its own budget or to a new total of steps.</summary>
    public static async Task<EvolutionResult> ResumeAsync(
        string folder, int? steps = null, IProgress<string>? progress = null, CancellationToken cancellation = default)
    {
        using var run = RunFolder.Open(folder);
        var settings = run.Store.Settings;
        settings = settings with { Budget = settings.Budget with { Steps = steps ?? settings.Budget.Steps } };
        SettingsCheck.Verify(settings);
        run.Store.Settings = settings;
        return await FinishAsync(run, progress, cancellation);
    }

    static async Task<EvolutionResult> FinishAsync(
        RunFolder folder, IProgress<string>? progress, CancellationToken cancellation)
    {
        // Numbers go into code and prompts. The change ends with this method, since the culture is async-local.
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var settings = folder.Store.Settings;
        void Say(string text) => progress?.Report(text);
        await using var worker = new Evaluation.Workers.LocalWorker(settings.Limits.ForWorker());
        var run = new Run(worker, RunData.Loader(settings, Say), Say)
        {
            OnStep = now => Say($"step {now.Step.Step}/{now.Budget}: training fitness {now.Best.Fitness:F4}"),
        };
        try
        {
            var verdict = await run.FinishAsync(folder, cancellation);
            return new EvolutionResult(verdict, folder.BestPath);
        }
        catch (ProposerUnavailableException error)
        {
            throw new IOException(error.Message, error);
        }
    }
}

/// <summary>How a run ended.</summary>
public sealed class EvolutionResult
{
    internal EvolutionResult(Verdict verdict, string bestPath) =>
        (Steps, SeedFitness, BestFitness, Verdict, BestPath) =
        (verdict.Steps, verdict.Seed.Fitness, verdict.Best.Fitness, verdict.Statement(), bestPath);

    /// <summary>The steps that were taken, over all resumptions.</summary>
    public int Steps { get; }

    /// <summary>The first seed's fitness on the datasets that were evolved on.</summary>
    public double SeedFitness { get; }

    /// <summary>The winner's fitness on the same datasets.</summary>
    public double BestFitness { get; }

    /// <summary>What the held-out data says of the gain, in plain words.</summary>
    public string Verdict { get; }

    /// <summary>Where the winner's source is.</summary>
    public string BestPath { get; }
}

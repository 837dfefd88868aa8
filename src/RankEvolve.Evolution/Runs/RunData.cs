using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Catalog;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Runs;

/// <summary>Loads a run's datasets, and tells whether they are still the ones that it began with.</summary>
static class RunData
{
    /// <summary>The settings with the built-in demonstration for data if they name none, and with absolute paths.</summary>
    public static RunSettings Complete(RunSettings settings)
    {
        if (settings.Datasets.Count == 0)
        {
            settings = settings with
            {
                Datasets = [Named("dotnet/net"), Named("dotnet/xml"), Named("dotnet/security")],
                HeldOut = settings.HeldOut.Count > 0 ? settings.HeldOut : [Named("dotnet/data")],
            };
        }
        return settings with
        {
            Datasets = [.. settings.Datasets.Select(spec => spec.Anchor(Environment.CurrentDirectory))],
            HeldOut = [.. settings.HeldOut.Select(spec => spec.Anchor(Environment.CurrentDirectory))],
        };

        static DatasetSpec Named(string name) => new() { Source = name };
    }

    public static DatasetLoader Loader(RunSettings settings, Action<string> warn, IProgress<DownloadProgress>? downloads = null) =>
        new(settings.Protocol, settings.Language, settings.Limits.Threads ?? Environment.ProcessorCount, warn, downloads);

    public static async Task<QuerySplit> LoadAsync(RunSettings settings, DatasetLoader loader, CancellationToken cancellation)
    {
        var named = await loader.LoadAsync(settings.Datasets, cancellation);
        var heldOut = await loader.LoadAsync(settings.HeldOut, cancellation);
        var seen = named.SelectMany(dataset => dataset.Parts).Select(part => part.Fingerprint);
        if (heldOut.SelectMany(dataset => dataset.Parts).IntersectBy(seen, part => part.Fingerprint).FirstOrDefault() is { } both)
            throw new InputException($"{both.Name} is both evolved on and held out. Hold out another dataset or split.");
        return QuerySplit.Of(named, heldOut, settings);
    }

    public static Dictionary<string, string> Fingerprints(QuerySplit split) => split.Named
        .SelectMany(dataset => dataset.Parts).Select(part => (part.Name, part.Fingerprint))
        .Concat(split.HeldOut.SelectMany(dataset => dataset.Parts).Select(part => ($"{part.Name} (held out)", part.Fingerprint)))
        .ToDictionary();

    public static void RequireUnchanged(Dictionary<string, string> before, Dictionary<string, string> now)
    {
        if (before.Keys.Union(now.Keys).FirstOrDefault(name => before.GetValueOrDefault(name) != now.GetValueOrDefault(name)) is { } changed)
        {
            throw new InputException(
                $"The dataset {changed} has changed since the run began, so new steps could not be compared with the old. "
                + "Restore it, or start a new run with this run's best.cs as --seed.");
        }
    }
}

using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Catalog;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Runs;

/// <summary>Loads a run's datasets, and tells whether they are still the ones that it began with.</summary>
static class RunData
{
    /// <summary>
    /// The settings with the built-in demonstration for data if they name none, and with absolute paths.
    /// </summary>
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

    public static DatasetLoader Loader(
        RunSettings settings, Action<string> warn, IProgress<DownloadProgress>? downloads = null) =>
        new(settings.Protocol, settings.Language,
            settings.Limits.Threads ?? Environment.ProcessorCount, warn, downloads);

    public static async Task<QuerySplit> LoadAsync(
        RunSettings settings, DatasetLoader loader, Action<string> notice, CancellationToken cancellation)
    {
        var named = await loader.LoadAsync(settings.Datasets, cancellation);
        var heldOut = await loader.LoadAsync(settings.HeldOut, cancellation);
        var seen = named.SelectMany(dataset => dataset.Parts)
            .SelectMany(part => part.Queries.Select(query => (part.CorpusHash, query.Text)))
            .ToHashSet();
        heldOut = [.. heldOut.Select(dataset => dataset with { Parts = [.. dataset.Parts.Select(Unseen)] })];
        return QuerySplit.Of(named, heldOut, settings);

        TestCollection Unseen(TestCollection part)
        {
            var unseen = part.Queries.Where(query => !seen.Contains((part.CorpusHash, query.Text))).ToList();
            if (unseen.Count == 0)
                throw new InputException(
                    $"{part.Name} is both evolved on and held out. Hold out another dataset or split.");
            if (part.Queries.Count - unseen.Count is > 0 and var shared)
                notice(
                    $"The verdict leaves out the queries of {part.Name} that are also evolved on: {shared} of "
                    + $"{part.Queries.Count}.");
            return part with { Queries = unseen };
        }
    }

    public static Dictionary<string, string> Fingerprints(QuerySplit split) => split.Named
        .SelectMany(dataset => dataset.Parts).Select(part => (part.Name, part.Fingerprint))
        .Concat(split.HeldOut.SelectMany(dataset => dataset.Parts)
            .Select(part => ($"{part.Name} (held out)", part.Fingerprint)))
        .ToDictionary();

    public static void RequireUnchanged(Dictionary<string, string> before, Dictionary<string, string> now)
    {
        if (before.Except(now).Concat(now.Except(before)).FirstOrDefault().Key is { } changed)
        {
            throw new InputException(
                $"The dataset {changed} has changed since the run began, so new steps could not be compared "
                + "with the old. Restore it, or start a new run with this run's best.cs as --seed.");
        }
    }
}

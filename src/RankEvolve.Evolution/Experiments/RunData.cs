using RankEvolve.Data.Catalog;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.ModelClients.Embeddings;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Loads a run's datasets, and tells whether they are still the ones that it began with.</summary>
static class RunData
{
    /// <summary>
    /// The settings of a new run: with the built-in demonstration if they name no data, the defaults that depend on
    /// other settings, and absolute paths.
    /// </summary>
    public static RunSettings Complete(RunSettings settings)
    {
        if (settings.Datasets.Count == 0)
        {
            var heldOut = settings.HeldOut.Select(spec => spec.Source).ToList();
            var names = heldOut is [] ? [SdkDocs.Types] : SdkDocs.Group.Except(heldOut);
            settings = settings with { Datasets = [.. names.Select(name => new DatasetSpec { Source = name })] };
        }
        var offline = settings.Model.Mix.All(model => model.Weight == 0 || model.Name == "offline");
        var isDefaultRun = settings is { HasAutomaticSeed: true, Target: null, Protocol: Protocol.Standard };
        return settings with
        {
            Baseline = File.Exists(settings.Baseline) ? Path.GetFullPath(settings.Baseline) : settings.Baseline,
            Learning = settings.Learning ?? isDefaultRun,
            Search = settings.Search with
            {
                Strategy = settings.Search.Strategy ?? (offline ? StrategyName.Climb : StrategyName.Islands),
            },
            Datasets = [.. settings.Datasets.Select(spec => spec.Anchor(Environment.CurrentDirectory))],
            HeldOut = [.. settings.HeldOut.Select(spec => spec.Anchor(Environment.CurrentDirectory))],
        };
    }

    public static DatasetLoader Loader(
        RunSettings settings, Action<string> warn, IProgress<DownloadProgress>? downloads = null)
    {
        var threads = settings.Limits.Threads ?? Environment.ProcessorCount;
        return new DatasetLoader(settings.Protocol, settings.Language, threads, warn, downloads)
        {
            Vectors = { Embedders = Embedders.ForUser(threads, warn, downloads) },
        };
    }

    /// <exception cref="InputException">A dataset cannot be read, or is not what the run began with.</exception>
    public static async Task<QuerySplit> LoadAsync(
        RunStore store, DatasetLoader loader, Action<Notice> notify, CancellationToken cancellation)
    {
        var settings = store.Settings;
        var named = await loader.LoadAsync(settings.Datasets, cancellation);
        var heldOut = await loader.LoadAsync(settings.HeldOut, cancellation);
        var split = QuerySplit.Of(named, heldOut, settings, store.Dealing, store.Fold);
        RequireEnoughForFolds(named, settings);
        foreach (var warning in loader.Warnings)
            notify(new(NoticeKind.Data, warning));

        var left = Parts(split.HeldOut).ToDictionary(part => part.Name, part => part.Queries.Count);
        foreach (var part in Parts(heldOut))
        {
            var shared = part.Queries.Count - left.GetValueOrDefault(part.Name);
            if (shared == part.Queries.Count && store.Dealing != Dealing.ByText)
            {
                throw new InputException(
                    $"{part.Name} is both evolved on and held out: each of its queries has the words of one that is "
                    + "evolved on. Hold out another dataset or split.");
            }
            if (shared > 0)
            {
                notify(new(
                    NoticeKind.RepeatedQueries,
                    $"The verdict leaves out the queries of {part.Name} that are also evolved on: {shared} of "
                    + $"{part.Queries.Count}."));
            }
        }

        var fingerprints = Fingerprints(named, heldOut);
        RequireUnchanged(store.Fingerprints ??= fingerprints, fingerprints);
        return settings.Learning == true ? RunLearning.Give(split, store, notify) : split;
    }

    static void RequireEnoughForFolds(IReadOnlyList<Dataset> named, RunSettings settings)
    {
        if (settings.Folds is not { } folds)
            return;
        var questions = QueryGroups.Of(named).Distinct().Count();
        if (questions < folds)
            throw new InputException($"{questions} distinct queries cannot fill {folds} folds. Give --folds fewer.");
    }

    static IEnumerable<TestCollection> Parts(IEnumerable<Dataset> datasets) => datasets.SelectMany(one => one.Parts);

    // Stored runs have these, in which a held-out collection is without the very queries that are evolved on.
    static Dictionary<string, string> Fingerprints(IReadOnlyList<Dataset> named, IReadOnlyList<Dataset> heldOut)
    {
        var seen = Parts(named).SelectMany(part => part.Queries.Select(q => (part.ContentHash, q.Text))).ToHashSet();
        var unseen =
            QuerySplit.Select(heldOut, part => part.Queries.Where(q => !seen.Contains((part.ContentHash, q.Text))));
        return Parts(named).Select(part => (part.Name, part.Fingerprint))
            .Concat(Parts(unseen).Select(part => ($"{part.Name} (held out)", part.Fingerprint)))
            .ToDictionary();
    }

    static void RequireUnchanged(Dictionary<string, string> before, Dictionary<string, string> now)
    {
        if (before.Except(now).Concat(now.Except(before)).FirstOrDefault().Key is { } changed)
        {
            throw new InputException(
                $"The dataset {changed} has changed since the run began, so new steps could not be compared "
                + "with the old. Restore it, or start a new run with this run's best.cs as --seed.");
        }
    }
}

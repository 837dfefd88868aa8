using System.Text.Json.Serialization;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Settings;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Operations.Listing;

/// <param name="Collections">How each was read.</param>
/// <param name="Configuration">The lines that pin this reading.</param>
/// <param name="HeldOutQueries">How many queries a run's verdict would have.</param>
/// <param name="Gain">Null if there are no judgments.</param>
sealed record InspectResult(
    IReadOnlyList<InspectedCollection> Collections,
    string Configuration,
    int HeldOutQueries,
    [property: JsonIgnore] DetectableGain? Gain)
{
    [JsonIgnore]
    public int Queries => Collections.Sum(collection => collection.Queries);

    public double? DetectableGain => Gain?.On(HeldOutQueries);

    public double? DetectableGainOnAll => Gain?.On(Queries);
}

/// <summary>Says how datasets are read, and whether they have enough queries.</summary>
/// <param name="Setup">The settings to read them with.</param>
/// <param name="Source">A dataset or a configuration. With neither, the datasets are the setup's.</param>
sealed record InspectRequest(Setup Setup, string? Source)
{
    public async Task<InspectResult> RunAsync(Caller caller, CancellationToken cancellation)
    {
        var settings = Settings(caller.Warn);
        var loader = caller.Loader(settings);
        var (training, heldOut) = (new List<Dataset>(), new List<Dataset>());
        var collections = new List<InspectedCollection>();
        var (pinned, pinnedHeldOut) = (new List<DatasetSpec>(), new List<DatasetSpec>());
        foreach (var spec in settings.Datasets)
            pinned.Add(await ReadAsync(spec, training));
        foreach (var spec in settings.HeldOut)
            pinnedHeldOut.Add(await ReadAsync(spec, heldOut));

        var configuration = PinnedConfiguration.Of(pinned, pinnedHeldOut);
        if (training.Count == 0)
            return new InspectResult(collections, configuration, 0, null);

        var verdict = QuerySplit.Of(training, heldOut, settings).HeldOut.SelectMany(dataset => dataset.Parts);
        await using var service = await caller.ConnectAsync(settings.Limits.ForWorker(), cancellation);
        var gain = await DetectableGain.MeasureAsync(new Evaluator(service), [.. training, .. heldOut], cancellation);
        return new InspectResult(collections, configuration, verdict.Sum(part => part.Queries.Count), gain);

        // Returns the spec that pins the reading.
        async Task<DatasetSpec> ReadAsync(DatasetSpec spec, List<Dataset> judged)
        {
            spec = spec with { Language = spec.Language ?? Setup.Language };
            try
            {
                var datasets = await loader.LoadAsync([spec], cancellation);
                var parts = datasets.SelectMany(dataset => dataset.Parts).ToList();
                judged.AddRange(datasets);
                collections.AddRange(parts.Select(part => InspectedCollection.Of(part, caller.Warn)));
                var isOwn = parts.Count == 1 && datasets[0].Suite == DatasetLoader.OwnSuite;
                return isOwn ? PinnedConfiguration.Pin(spec, parts[0].Source!.Plans) : spec;
            }
            catch (InputException error) when (error.Lacks == FileKind.Judgments)
            {
                var corpus = await loader.OpenCorpusAsync(spec, cancellation);
                var name = DatasetNames.Expand(spec).Single().Name;
                collections.Add(InspectedCollection.Of(name, corpus.Index, corpus.Plan, caller.Warn));
                caller.Warn(error.Message);
                return spec;
            }
        }
    }

    RunSettings Settings(Action<string> warn)
    {
        var isConfiguration = File.Exists(Source) && Path.GetExtension(Source).ToLowerInvariant() is ".yaml" or ".yml";
        if (Source is not null && !isConfiguration)
            return (Setup with { Datasets = [Source] }).Settings(warn) with { HeldOut = [] };
        if (isConfiguration && Setup.Config is not null)
            throw new InputException($"{Source} is a configuration, and so is {Setup.Config}. Name one of them.");

        var settings = (Setup with { Config = Source ?? Setup.Config }).Settings(warn);
        return settings.Datasets.Count > 0 ? settings : throw new InputException(
            "No dataset was named. Name a folder, a file, a benchmark, or a configuration that has datasets.");
    }
}

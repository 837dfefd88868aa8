using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Settings;
using RankEvolve.Operations.Requests;
using RankEvolve.Targets;
using RankEvolve.Targets.OpenSearch;
using RankEvolve.Targets.Planning;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Operations.Shipping;

/// <summary>Writes a ranker's files for OpenSearch to a folder, and checks them on a server if given its URL.</summary>
sealed record ShipRequest(string Ranker, string Folder, string? VerifyUrl, Setup Setup)
{
    public async Task<ShipResult> RunAsync(Caller caller, CancellationToken cancellation)
    {
        var source = RankerSource.Resolve(Ranker);
        if (File.Exists(Folder) || string.IsNullOrWhiteSpace(Folder))
            throw new InputException($"\"{Folder}\" is not a folder. Give --out one, new or not.");
        var ranker = RankerCompiler.Compile(source.Code);
        using var server = VerifyUrl is null
            ? null
            : new OpenSearchServer(VerifyUrl, Environment.GetEnvironmentVariable) { Note = caller.Note };
        var settings = Setup.SettingsFor(Setup.RunOf(Ranker, caller.Warn), caller.Warn);
        try
        {
            var (layout, datasets) = await DocumentsAsync(settings, caller.Loader(settings), cancellation);
            var bundle = Bundled(Translator.Plan(ranker, layout), layout, settings, caller.Warn);
            bundle.Write(Folder);
            Describe(bundle, layout, caller.Note);
            var checks = server is null
                ? []
                : await VerifyAsync(server, ranker, bundle, datasets, settings.Limits, caller, cancellation);
            return new ShipResult(source.Name, Path.GetFullPath(Folder), checks);
        }
        catch (TargetException refusal)
        {
            throw new InputException(
                $"OpenSearch cannot run {source.Name}.\n{refusal.Message}\n"
                + "Evolve one that it can with `rankevolve evolve --target opensearch`, or put this one behind HTTP "
                + "with `rankevolve serve`.",
                refusal);
        }
    }

    /// <summary>A ranker is shipped for the first dataset, which is read only if that is needed.</summary>
    async Task<(DocumentLayout, IReadOnlyList<Dataset>)> DocumentsAsync(
        RunSettings settings, DatasetLoader loader, CancellationToken cancellation)
    {
        var spec = settings.Datasets is [var first, ..] ? first : Setup.Reading(new DatasetSpec());
        var hasAttributes = spec.Attributes.Count > 0 && settings.Datasets.Count > 0;
        if (VerifyUrl is null && Setup.Datasets is [] && !hasAttributes)
            return (new(loader.ChooseAnalyzer(spec), spec.Fields), []);

        var datasets = await loader.LoadAsync(Setup.RequiredDatasets(settings), cancellation);
        return (DocumentLayout.Of(datasets[0].Parts[0]), datasets);
    }

    static Bundle Bundled(Plan plan, DocumentLayout layout, RunSettings settings, Action<string> warn)
    {
        if (plan.ProductionWeight is null)
            return new PlainBundle(plan, layout);
        var dataset = settings.Datasets.ElementAtOrDefault(0);
        var site = Site.Of(dataset, warn);
        return new SiteBundle(plan, layout with { HasHtml = dataset?.StripHtml == true }, site);
    }

    void Describe(Bundle bundle, DocumentLayout layout, Action<string> note)
    {
        var columns = layout.Fields.Concat(bundle.Plan.Attributes).Select(DocumentLayout.StoredName);
        note($"Wrote {string.Join(", ", bundle.Files().Keys)} to {Folder}, for {layout.Analyzer.Name} documents with "
            + $"{string.Join(", ", columns)}. USAGE.md says how to use them.");
        if (bundle is SiteBundle { NeedsReindexing: false })
            note("The ranking needs no new field, so your index stays as it is.");
        if (!bundle.Plan.IsExact)
        {
            note("OpenSearch rounds lengths and leaves empty fields out of its statistics, and this ranker does not, "
                + "so its figures there will differ a little. --verify measures by how much.");
        }
    }

    async Task<List<VerifiedDataset>> VerifyAsync(
        OpenSearchServer server, CompiledRanker ranker, Bundle bundle, IReadOnlyList<Dataset> datasets,
        LimitSettings limits, Caller caller, CancellationToken cancellation)
    {
        var version = await server.VersionAsync(cancellation);
        caller.Note(version is null ? "Verifying." : $"Verifying on version {version}.");
        await using var service = await caller.ConnectAsync(limits.ForWorker(), cancellation);
        var measured = await new Evaluator(service).EvaluateAsync(ranker, datasets, Verification.Depth, cancellation);
        var checks = new List<VerifiedDataset>();
        if (bundle is SiteBundle site)
        {
            var check = await SiteVerification.RunAsync(server, site, measured[0], caller.Warn, cancellation);
            site.Cost = check.Cost;
            site.Write(Folder);
            checks.Add(VerifiedDataset.Of(check));
        }
        else
        {
            foreach (var ours in measured)
            {
                var check = await Verification.RunAsync(server, ranker, ours, caller.Warn, cancellation);
                checks.Add(VerifiedDataset.Of(check));
            }
        }
        foreach (var warning in checks.SelectMany(check => check.Warnings()))
            caller.Warn(warning);
        return checks;
    }
}

using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Operations.Requests;

/// <summary>What a request says about data and limits. All that it says wins over a configuration or a run.</summary>
sealed record Setup
{
    /// <summary>For a ranker that a user chose, which may be meeting a large corpus.</summary>
    public const double PatientTimeoutSeconds = 3600;

    /// <summary>The path of a configuration.</summary>
    public string? Config { get; init; }

    public IReadOnlyList<string> Datasets { get; init; } = [];

    public IReadOnlyList<string> HeldOut { get; init; } = [];

    /// <summary>Datasets, or one file of judgments, for rankers to learn from.</summary>
    public IReadOnlyList<string> LearnFrom { get; init; } = [];

    /// <summary>Changes how every dataset is read, for instance by naming its fields.</summary>
    public Func<DatasetSpec, DatasetSpec> Reading { get; init; } = spec => spec;

    public Protocol? Protocol { get; init; }

    public string? Language { get; init; }

    public double? TimeoutSeconds { get; init; }

    public int? MemoryMb { get; init; }

    public int? Threads { get; init; }

    /// <summary>This over its configuration, for work on rankers that the user chose.</summary>
    public RunSettings Settings(Action<string> warn) => Over(Configuration(warn) ?? Patient(new RunSettings()));

    /// <summary>
    /// This over its configuration, or else over the run that a ranker came from, for putting that ranker to work.
    /// Documents that those do not name are read as their first dataset is, which is what the ranker was made for.
    /// </summary>
    public RunSettings SettingsFor(RunSettings? run, Action<string> warn)
    {
        var settings = Configuration(warn) ?? Patient(run ?? new RunSettings());
        var first = settings.Datasets is [var one, ..] ? one : new DatasetSpec();
        var specs = Specs(Datasets, settings, settings.Datasets, source => ReadLike(first, source));
        return Over(settings) with
        {
            Datasets = [.. specs.Select(spec => spec with { Language = Language ?? spec.Language })],
        };
    }

    /// <summary>
    /// Reads <see cref="LearnFrom"/>. A dataset that the settings do not name is read as their first is.
    /// </summary>
    public async Task<RankerJudgments> JudgmentsAsync(
        RunSettings settings, Caller caller, CancellationToken cancellation)
    {
        if (LearnFrom is [])
            return new(null, caller.Warn);
        if (LearnFrom is [var path] && path.EndsWith(JudgmentSet.Extension, StringComparison.Ordinal))
            return new(RankerJudgments.Load(path), caller.Warn);

        var specs = LearnFrom.Select(source => Configured(settings, source) ?? Teacher(settings.Datasets[0], source));
        var datasets = await caller.Loader(settings).LoadAsync(specs, cancellation);
        if (settings.Datasets[0].Vectors is not null && datasets[0].Parts[0].Vectors is null)
            caller.Warn($"The queries of {datasets[0].Name} have no vectors, so none is found by its vector.");
        return new(Learning.ToJudgments(Learning.Give(datasets, part => part.Queries)), caller.Warn);
    }

    public RunSettings Over(RunSettings settings) => settings with
    {
        Datasets = Specs(Datasets, settings, settings.Datasets, source => new() { Source = source }),
        HeldOut = Specs(HeldOut, settings, settings.HeldOut, source => new() { Source = source }),
        Protocol = Protocol ?? settings.Protocol,
        Language = Language ?? settings.Language,
        Limits = Over(settings.Limits),
    };

    public LimitSettings Over(LimitSettings limits) => limits with
    {
        TimeoutSeconds = TimeoutSeconds ?? limits.TimeoutSeconds,
        MemoryMb = MemoryMb ?? limits.MemoryMb,
        Threads = Threads ?? limits.Threads,
    };

    /// <summary>The settings of the run in whose folder a ranker's file lies, if it does.</summary>
    public static RunSettings? RunOf(string ranker, Action<string> warn)
    {
        var folder = File.Exists(ranker) ? Path.GetDirectoryName(Path.GetFullPath(ranker)) : null;
        if (folder is null || !File.Exists(Path.Combine(folder, RunStore.FileName)))
            return null;
        try
        {
            using var run = RunStore.Read(folder);
            return run.Settings;
        }
        catch (Exception error) when (error is InputException or IOException or System.Text.Json.JsonException)
        {
            warn($"{ranker} is used without the settings of its run, so give its language and fields yourself. "
                + error.Message);
            return null;
        }
    }

    public static IReadOnlyList<DatasetSpec> RequiredDatasets(RunSettings settings) => settings.Datasets is [_, ..]
        ? settings.Datasets
        : throw new InputException(
            "No dataset was named. Add --datasets with a folder, a benchmark such as beir/scifact, "
            + "or dotnet for the built-in demonstration.");

    /// <summary>Without a run's time limit, which is for its candidates.</summary>
    public static RunSettings Patient(RunSettings run) =>
        run with { Limits = run.Limits with { TimeoutSeconds = PatientTimeoutSeconds } };

    RunSettings? Configuration(Action<string> warn) => Config is null
        ? null
        : ConfigFile.Load(Config, warn, new LimitSettings { TimeoutSeconds = PatientTimeoutSeconds });

    List<DatasetSpec> Specs(
        IReadOnlyList<string> named, RunSettings settings, IEnumerable<DatasetSpec> usual,
        Func<string, DatasetSpec> unknown)
    {
        var specs = named.Count == 0 ? usual : named.Select(source => Configured(settings, source) ?? unknown(source));
        return [.. specs.Select(Reading)];
    }

    /// <summary>The dataset with this name, source or documents.</summary>
    static DatasetSpec? Configured(RunSettings settings, string source)
    {
        var location = new DatasetSpec { Source = source }.Anchor(Environment.CurrentDirectory).Source;
        return settings.Datasets.Concat(settings.HeldOut)
            .FirstOrDefault(one => one.Name == source || one.Source == location || one.Documents?.Path == location);
    }

    /// <summary>Another split of the same dataset has the same vectors.</summary>
    static DatasetSpec Teacher(DatasetSpec pupil, string source)
    {
        var isSame = pupil.Source is { } own && Location(own) == Location(source);
        return ReadLike(pupil, source) with { Vectors = isSame ? pupil.Vectors : null };

        static string Location(string name) =>
            Path.GetFullPath(DatasetAddress.Parse(name, Environment.CurrentDirectory).Location);
    }

    static DatasetSpec ReadLike(DatasetSpec model, string source) => new()
    {
        Source = source,
        Fields = model.Fields,
        Attributes = model.Attributes,
        Language = model.Language,
        FoldAccents = model.FoldAccents,
        StripHtml = model.StripHtml,
        Embed = model.Embed,
        EmbedUrl = model.EmbedUrl,
        QueryPrefix = model.QueryPrefix,
        DocumentPrefix = model.DocumentPrefix,
    };
}

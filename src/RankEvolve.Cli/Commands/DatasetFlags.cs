using System.CommandLine;
using RankEvolve.Evaluation;
using RankEvolve.Data.Datasets;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Cli.Commands;

/// <summary>Lays the flags that say which datasets to load, and how, over a configuration.</summary>
static class DatasetFlags
{
    public static IReadOnlyList<DatasetSpec> Required(ParseResult parsed, RunSettings settings) => WithColumns(
        parsed,
        parsed.GetValue(CommonOptions.Datasets) is [_, ..] named ? CommonOptions.Specs(named)
        : settings.Datasets.Count > 0 ? settings.Datasets
        : throw new InputException(
            "No dataset was named. Add --datasets with a folder, a benchmark such as beir/scifact, "
            + "or dotnet for the built-in demonstration."));

    /// <summary>The specs with <c>--fields</c> and <c>--attributes</c>, or the same list without those flags.</summary>
    public static IReadOnlyList<DatasetSpec> WithColumns(ParseResult parsed, IReadOnlyList<DatasetSpec> specs)
    {
        if (parsed.GetValue(CommonOptions.Fields) is [_, ..] fields)
            specs = [.. specs.Select(spec => spec with { Fields = fields })];
        if (parsed.GetValue(CommonOptions.Attributes) is [_, ..] attributes)
            specs = [.. specs.Select(spec => spec with { Attributes = attributes })];
        return specs;
    }

    /// <summary>The configuration's dataset with this name, source or documents, or else a new one.</summary>
    public static DatasetSpec Named(ParseResult parsed, RunSettings settings, string source) =>
        WithColumns(parsed, [Configured(settings, source) ?? new() { Source = source }])[0];

    /// <summary>As <see cref="Named"/>, but a new dataset is read as the first is. That is also the default.</summary>
    public static DatasetSpec LikeTheFirst(ParseResult parsed, RunSettings settings, string? source)
    {
        var first = settings.Datasets is [var one, ..] ? one : new();
        var spec = source is null ? DatasetNames.Expand(first).First().Spec : Configured(settings, source) ?? new()
        {
            Source = source,
            Fields = first.Fields,
            Attributes = first.Attributes,
            Language = first.Language,
            FoldAccents = first.FoldAccents,
            StripHtml = first.StripHtml,
        };
        var language = parsed.GetValue(CommonOptions.Language) ?? spec.Language;
        return WithColumns(parsed, [spec with { Language = language }])[0];
    }

    /// <summary>The settings of the run in whose folder a ranker's file lies, if it does.</summary>
    public static RunSettings? OfRun(string ranker)
    {
        if (!File.Exists(ranker) || Path.GetDirectoryName(Path.GetFullPath(ranker)) is not { } folder
            || !File.Exists(Path.Combine(folder, RunStore.FileName)))
            return null;
        using var run = RunStore.Read(folder);
        return run.Settings;
    }

    public static DatasetLoader Loader(ParseResult parsed, RunSettings settings)
    {
        var flagged = settings with
        {
            Protocol = parsed.GetValue(CommonOptions.Protocol) ?? settings.Protocol,
            Language = parsed.GetValue(CommonOptions.Language) ?? settings.Language,
            Limits = settings.Limits with { Threads = parsed.GetValue(WorkerOptions.Threads) },
        };
        return RunData.Loader(flagged, Terminal.Warn, new DownloadBar());
    }

    static DatasetSpec? Configured(RunSettings settings, string source)
    {
        var location = new DatasetSpec { Source = source }.Anchor(Environment.CurrentDirectory).Source;
        return settings.Datasets.Concat(settings.HeldOut)
            .FirstOrDefault(one => one.Name == source || one.Source == location || one.Documents?.Path == location);
    }
}

using System.CommandLine;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Datasets;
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
    public static DatasetSpec Named(ParseResult parsed, RunSettings settings, string source)
    {
        var given = new DatasetSpec { Source = source };
        var location = given.Anchor(Environment.CurrentDirectory).Source;
        var configured = settings.Datasets.Concat(settings.HeldOut)
            .FirstOrDefault(one => one.Name == source || one.Source == location || one.Documents?.Path == location);
        return WithColumns(parsed, [configured ?? given])[0];
    }

    /// <summary>As <see cref="Named"/>, but read like the first dataset where nothing else says how.</summary>
    public static DatasetSpec LikeTheFirst(ParseResult parsed, RunSettings settings, string source)
    {
        var (named, first) = (Named(parsed, settings, source), settings.Datasets is [var one, ..] ? one : new());
        return named with
        {
            Fields = named.Fields is [] ? first.Fields : named.Fields,
            Attributes = named.Attributes is [] ? first.Attributes : named.Attributes,
            Language = named.Language ?? parsed.GetValue(CommonOptions.Language) ?? first.Language,
            FoldAccents = named.FoldAccents || first.FoldAccents,
            StripHtml = named.StripHtml || first.StripHtml,
        };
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
}

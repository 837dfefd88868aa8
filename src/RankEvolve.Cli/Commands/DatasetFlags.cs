using System.CommandLine;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Cli.Commands;

/// <summary>Lays the flags that say which datasets to load, and how, over a configuration.</summary>
static class DatasetFlags
{
    public static IReadOnlyList<DatasetSpec> Required(ParseResult parsed, RunSettings settings) =>
        parsed.GetValue(CommonOptions.Datasets) is [_, ..] named ? CommonOptions.Specs(named)
        : settings.Datasets.Count > 0 ? settings.Datasets
        : throw new InputException(
            "No dataset was named. Add --datasets with a folder, a benchmark such as beir/scifact, "
            + "or dotnet for the built-in demonstration.");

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

using System.CommandLine;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Cli.Commands;

/// <summary>The flags that make up a <see cref="Setup"/>. Each is declared and read here alone.</summary>
static class SetupOptions
{
    public static Option<string?> Config { get; } = new("--config")
    {
        Description = "Take settings from this configuration. Flags override it.",
        HelpName = "file",
    };

    public static Option<string[]> Datasets { get; } = CommonOptions.List(
        "--datasets", "Catalog names, groups, folders or archives, with commas between. Add :train for that split.");

    public static Option<string[]> HeldOut { get; } = CommonOptions.List(
        "--held-out", "Datasets that play no part in choosing a ranker, for a verdict or an ablation table.");

    public static Option<Protocol?> Protocol { get; } = new("--protocol")
    {
        Description = "The conventions to score under. The default is standard.",
        HelpName = "standard|paper",
    };

    public static Option<string[]> LearnFrom { get; } = CommonOptions.List(
        "--learn-from",
        "Datasets or a .judgments file, for rankers that read judged queries. The default is the file beside each.");

    public static Option<string?> Traffic { get; } = new("--traffic")
    {
        Description = "Recent queries, with no judgments. They show whether what is learned will carry over.",
        HelpName = "file",
    };

    static readonly Option<string?> Language = new("--language")
    {
        Description = "The language of the analyzer, such as german or cjk. The default is english.",
        HelpName = "name",
    };

    // A row here gives its flag to every command that reads documents, and applies it to every dataset.
    static readonly DataFlag[] DataFlags =
    [
        DataFlag.Of(
            CommonOptions.List(
                "--fields", "The columns to index, each as a field of its own. The default is a title and a text."),
            (spec, fields) => spec with { Fields = fields }),
        DataFlag.Of(
            CommonOptions.List("--attributes", "The columns of numbers, booleans or dates that a ranker may read."),
            (spec, attributes) => spec with { Attributes = attributes }),
        DataFlag.Of(EvidenceOptions.Vectors, (spec, vectors) => spec with { Vectors = vectors }),
        DataFlag.Of(EvidenceOptions.Embed, (spec, model) => spec with { Embed = model }),
        DataFlag.Of(EvidenceOptions.EmbedUrl, (spec, url) => spec with { EmbedUrl = url }),
        DataFlag.Of(EvidenceOptions.QueryPrefix, (spec, prefix) => spec with { QueryPrefix = prefix }),
        DataFlag.Of(EvidenceOptions.DocumentPrefix, (spec, prefix) => spec with { DocumentPrefix = prefix }),
        DataFlag.Of(EvidenceOptions.Signal, EvidenceOptions.WithSignals),
    ];

    static readonly DataFlag TrafficFlag =
        DataFlag.Of(Traffic, (spec, path) => spec with { Traffic = new() { Path = path! } });

    /// <summary>Adds the flags that say how documents are read, less those that the command has no use for.</summary>
    public static Command WithDataFlags(this Command command, params Option[] except)
    {
        foreach (var option in DataFlags.Select(flag => flag.Option).Except(except))
            command.Add(option);
        command.Add(Language);
        return command;
    }

    /// <summary>A flag that the command does not take counts as not given.</summary>
    public static Setup Read(ParseResult parsed) => new()
    {
        Config = parsed.GetValue(Config),
        Datasets = parsed.GetValue(Datasets) ?? [],
        HeldOut = parsed.GetValue(HeldOut) ?? [],
        LearnFrom = parsed.GetValue(LearnFrom) ?? [],
        Reading = spec => DataFlags.Append(TrafficFlag).Aggregate(spec, (changed, flag) => flag.Apply(parsed, changed)),
        Protocol = parsed.GetValue(Protocol),
        Language = parsed.GetValue(Language),
        TimeoutSeconds = parsed.GetValue(WorkerOptions.Timeout),
        MemoryMb = parsed.GetValue(WorkerOptions.Memory),
        Threads = parsed.GetValue(WorkerOptions.Threads),
    };

    sealed record DataFlag(Option Option, Func<ParseResult, DatasetSpec, DatasetSpec> Apply)
    {
        /// <summary>A flag that changes a dataset only if it was given a value.</summary>
        public static DataFlag Of<T>(Option<T> option, Func<DatasetSpec, T, DatasetSpec> apply) => new(
            option,
            (parsed, spec) => parsed.GetValue(option) is { } value and not Array { Length: 0 }
                ? apply(spec, value)
                : spec);
    }
}

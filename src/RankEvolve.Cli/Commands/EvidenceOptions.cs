using System.CommandLine;
using RankEvolve.Data.Datasets;

namespace RankEvolve.Cli.Commands;

/// <summary>The flags that give a dataset vectors and signals.</summary>
static class EvidenceOptions
{
    public static Option<string?> Vectors { get; } =
        Text("--vectors", "dir|column", "A folder with corpus.npy and queries.npy, or the column that holds vectors.");

    public static Option<string?> Embed { get; } =
        Text("--embed", "model", "Make vectors with minilm, onnx/FOLDER, ollama/NAME or openai/NAME.");

    public static Option<string?> EmbedUrl { get; } =
        Text("--embed-url", "url", "The server of that model, such as http://localhost:8080/v1.");

    public static Option<string?> QueryPrefix { get; } =
        Text("--query-prefix", "text", "What that model wants before a query, such as \"query: \".");

    public static Option<string?> DocumentPrefix { get; } =
        Text("--document-prefix", "text", "What it wants before a document.");

    public static Option<string[]> Signal { get; } = new("--signal")
    {
        Description = "Give rankers another system's scores, from a TREC run file. Repeat it for each system.",
        HelpName = "name=run",
        CustomParser = result =>
        {
            string[] given = [.. result.Tokens.Select(token => token.Value)];
            if (Array.Find(given, one => one.Split('=', 2) is not [not "", not ""]) is { } odd)
                result.AddError($"--signal takes a name and a run file, as in production=today.run, not \"{odd}\".");
            else if (given.DistinctBy(one => one.Split('=')[0]).Count() < given.Length)
                result.AddError("Two signals have one name. Rename one, or join the two run files.");
            return given;
        },
    };

    public static Option[] All { get; } = [Vectors, Embed, EmbedUrl, QueryPrefix, DocumentPrefix, Signal];

    /// <summary>Adds each NAME=RUN to the dataset's signals, or replaces the one of that name.</summary>
    public static DatasetSpec WithSignals(DatasetSpec spec, string[] given)
    {
        var signals = spec.Signals?.ToDictionary() ?? [];
        foreach (var pair in given.Select(one => one.Split('=', 2)))
            signals[pair[0]] = pair[1];
        return spec with { Signals = signals };
    }

    static Option<string?> Text(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };
}

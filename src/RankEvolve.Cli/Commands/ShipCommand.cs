using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Tables;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Operations.Requests;
using RankEvolve.Targets;
using RankEvolve.Targets.OpenSearch;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Cli.Commands;

static class ShipCommand
{
    static readonly Argument<string> RankerName = new("RANKER") { Description = "A built-in ranker or a .cs file." };

    static readonly Option<string> Target = new Option<string>("--target")
    {
        Description = "The search engine to ship to.",
        DefaultValueFactory = _ => "opensearch",
    }.AcceptOnlyFromAmong("opensearch");

    static readonly Option<string> Out = new("--out")
    {
        Description = "The folder for index.json, template.json and USAGE.md.",
        HelpName = "dir",
        Required = true,
    };

    static readonly Option<string?> Verify = new("--verify")
    {
        Description = "Run the datasets in a temporary index on this server, and compare its figures with ours.",
        HelpName = "url",
    };

    public static Command Create()
    {
        var command = new Command(
            "ship",
            "Turn a ranker into an OpenSearch index and search template.\n"
            + "Example: rankevolve ship runs/first/best.cs --target opensearch --out shipped")
        {
            RankerName, Target, Out, Verify, SetupOptions.Datasets, SetupOptions.Config, CommonOptions.Json,
        }.WithDataFlags();
        command.SetAction(RunAsync);
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var source = RankerSource.Resolve(parsed.GetRequiredValue(RankerName));
        var folder = parsed.GetRequiredValue(Out);
        if (File.Exists(folder) || string.IsNullOrWhiteSpace(folder))
            throw new InputException($"\"{folder}\" is not a folder. Give --out one, new or not.");
        var ranker = RankerCompiler.Compile(source.Code);
        using var server = parsed.GetValue(Verify) is { } url
            ? new OpenSearchServer(url, Environment.GetEnvironmentVariable)
            : null;
        try
        {
            var (layout, datasets) = await DocumentsAsync(parsed, cancellation);
            var bundle = new Bundle(ranker, layout);
            bundle.Write(folder);
            Describe(bundle, layout, folder);
            var checks = server is null ? [] : await VerifyAsync(server, ranker, datasets, cancellation);
            Print(source.Name, folder, checks, parsed.GetValue(CommonOptions.Json));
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
    static async Task<(DocumentLayout, IReadOnlyList<Dataset>)> DocumentsAsync(
        ParseResult parsed, CancellationToken cancellation)
    {
        var setup = SetupOptions.Read(parsed);
        var settings = setup.SettingsFor(Setup.RunOf(parsed.GetRequiredValue(RankerName), Terminal.Warn), Terminal.Warn);
        var loader = parsed.Caller().Loader(settings);
        var spec = settings.Datasets is [var first, ..] ? first : setup.Reading(new DatasetSpec());
        if (parsed.GetValue(Verify) is null && setup.Datasets is []
            && (spec.Attributes.Count == 0 || settings.Datasets.Count == 0))
        {
            return (new(loader.ChooseAnalyzer(spec), spec.Fields), []);
        }

        var datasets = await loader.LoadAsync(Setup.RequiredDatasets(settings), cancellation);
        return (DocumentLayout.Of(datasets[0].Parts[0].Index), datasets);
    }

    static void Describe(Bundle bundle, DocumentLayout layout, string folder)
    {
        Terminal.Note(
            $"Wrote index.json and template.json to {folder}, for {layout.Analyzer.Name} documents with "
            + $"{string.Join(", ", bundle.Fields.Concat(bundle.Attributes))}. USAGE.md there says how to use them.");
        if (!bundle.Translation.IsExact)
        {
            Terminal.Note(
                "OpenSearch rounds lengths and leaves empty fields out of its statistics, and this ranker does not, so "
                + "its figures there will differ a little. --verify measures by how much.");
        }
    }

    static async Task<List<Verification>> VerifyAsync(
        OpenSearchServer server, CompiledRanker ranker, IReadOnlyList<Dataset> datasets, CancellationToken cancellation)
    {
        Terminal.Note($"Verifying on version {await server.VersionAsync(cancellation)}.");
        await using var worker = new LocalWorker(WorkerLimits.Of(Setup.PatientTimeoutSeconds));
        var measured = await new Evaluator(worker).EvaluateAsync(ranker, datasets, Verification.Depth, cancellation);
        var checks = new List<Verification>();
        foreach (var ours in measured)
            checks.Add(await Verification.RunAsync(server, ranker, ours, Terminal.Warn, cancellation));
        return checks;
    }

    static void Print(string ranker, string folder, List<Verification> checks, bool json)
    {
        if (json)
        {
            Terminal.Print(new JsonObject
            {
                ["ranker"] = ranker,
                ["out"] = Path.GetFullPath(folder),
                ["verified"] = new JsonArray([.. checks.Select(VerificationTable.ToJson)]),
            });
        }
        else if (checks.Count > 0)
        {
            VerificationTable.Of(checks).Print();
        }
    }
}

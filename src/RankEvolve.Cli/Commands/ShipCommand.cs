using System.CommandLine;
using RankEvolve.Cli.Tables;
using RankEvolve.Operations.Shipping;
using RankEvolve.Targets;

namespace RankEvolve.Cli.Commands;

static class ShipCommand
{
    static readonly Argument<string> RankerName = new("RANKER") { Description = "A built-in ranker or a .cs file." };

    static readonly Option<string> Engine = new Option<string>("--target")
    {
        Description = "The search engine to ship to.",
        DefaultValueFactory = _ => default(Target).Name,
    }.AcceptOnlyFromAmong([.. Enum.GetValues<Target>().Select(target => target.Name)]);

    static readonly Option<string> Out = new("--out")
    {
        Description = "The folder for the index, the request and USAGE.md.",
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
            "Turn a ranker into an OpenSearch index and request: new ones, or after `import` your own.\n"
            + "Example: rankevolve ship runs/first/best.cs --target opensearch --out shipped")
        {
            RankerName, Engine, Out, Verify, SetupOptions.Datasets, SetupOptions.Config, CommonOptions.Json,
        }.WithDataFlags(except: EvidenceOptions.All);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = new ShipRequest(
            parsed.GetRequiredValue(RankerName),
            parsed.GetRequiredValue(Out),
            parsed.GetValue(Verify),
            SetupOptions.Read(parsed));
        var result = await request.RunAsync(parsed.Caller(), cancellation);
        parsed.Print(result, Print);
        return result.Verified is [{ Site.IsUnharmed: false }] ? ExitStatus.Failed : ExitStatus.Done;
    }

    static void Print(ShipResult result)
    {
        if (result.Verified.Count > 0)
            VerificationTable.Of(result.Verified).Print();
        if (result.Verified is [{ Site.IsUnharmed: true, Queries: var queries }])
            Terminal.Print($"All {queries:N0} queries have the same total, facets and highlights as before.");
    }
}

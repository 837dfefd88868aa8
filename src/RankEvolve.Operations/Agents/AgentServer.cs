using System.ComponentModel;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using ModelContextProtocol;
using ModelContextProtocol.Server;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Operations.Agents;

/// <summary>The tools of <c>rankevolve mcp</c>, on standard input and output.</summary>
sealed class AgentServer : IDisposable
{
    public static readonly JsonSerializerOptions Json = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    const string AboutStep = "A step's number. The default is the best so far.";

    readonly Task<AgentRun> opening;
    readonly SemaphoreSlim turn = new(1);

    AgentServer(Task<AgentRun> opening) => this.opening = opening;

    /// <summary>Serves until the client hangs up. It answers the handshake while the datasets still load.</summary>
    public static async Task RunAsync(
        RunFolder folder, IRankingService service, DatasetLoader loader, Action<string> notice,
        CancellationToken cancellation)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var opening = Task.Run(
            async () =>
                new AgentRun(folder, await Experiment.OpenAsync(folder.Store, service, loader, notice, ended.Token)),
            cancellation);
        using var tools = new AgentServer(opening);
        var options = new McpServerOptions
        {
            ServerInfo = new() { Name = "rankevolve", Version = $"{typeof(AgentServer).Assembly.GetName().Version}" },
            ServerInstructions = "Search for a better lexical ranker. Start with overview, and end with finish.",
            ToolCollection =
            [
                Tool("overview", tools.OverviewAsync), Tool("submit", tools.SubmitAsync),
                Tool("inspect_query", tools.InspectAsync), Tool("tune", tools.TuneAsync),
                Tool("ablate", tools.AblateAsync), Tool("finish", tools.FinishAsync),
            ],
        };
        await using var server = McpServer.Create(new StdioServerTransport(options), options);
        var serving = server.RunAsync(ended.Token);
        try
        {
            var run = await opening;
            await serving.WaitAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await ended.CancelAsync();
            await tools.turn.WaitAsync(CancellationToken.None);
            run.WriteReport();
            await serving.WaitAsync(cancellation);
        }
        finally
        {
            await ended.CancelAsync();
        }

        static McpServerTool Tool(string name, Delegate body) => McpServerTool.Create(body, new() { Name = name });
    }

    public void Dispose() => turn.Dispose();

    [Description("The objective, the datasets, the ranker API, the best programs, what was tried, and the best one.")]
    Task<string> OverviewAsync(
        [Description("Gives only this step's figures and source.")] int? step = null,
        CancellationToken cancellation = default) =>
        InTurnAsync(run => Task.FromResult<JsonNode>(run.Overview(step)), cancellation);

    [Description("Scores a program on the training queries, beside its parent and the baseline, and stores it as a "
        + "step. Give source, or patch or constants with a parent; or several candidates.")]
    Task<string> SubmitAsync(
        [Description(Submission.AboutSource)] string? source = null,
        [Description(Submission.AboutPatch)] string? patch = null,
        [Description(Submission.AboutConstants)] Dictionary<string, double>? constants = null,
        [Description(Submission.AboutParent)] int? parent = null,
        [Description(Submission.AboutIdea)] string? idea = null,
        [Description("Several programs at once. Each takes the parent above unless it names one.")]
        Submission[]? candidates = null,
        [Description("Scores on this share of the queries, from 0 to 1, for a quick look. Such a step cannot win.")]
        double? sample = null,
        CancellationToken cancellation = default) => InTurnAsync(
        async run =>
        {
            var one = new Submission(source, patch, constants, parent, idea);
            var all = candidates is [_, ..] ? candidates : [one];
            if (all.Any(each => each is null || each.IsEmpty) || candidates is [_, ..] && !one.IsEmpty)
                throw new InputException("Give source, patch or constants, or else candidates that each have one.");
            if (sample is not (null or > 0 and <= 1))
                throw new InputException("sample is a share of the queries, above 0 and at most 1.");

            // The parents are fixed first, so that one candidate does not become the next one's.
            var parents = Array.ConvertAll(all, each => run.Program(each.Parent ?? parent));
            List<JsonNode> results = [];
            foreach (var (each, from) in all.Zip(parents))
                results.Add(await run.SubmitAsync(each, from, sample < 1 ? sample : null, cancellation));
            return candidates is [_, ..] ? new JsonArray([.. results]) : results[0];
        },
        cancellation);

    [Description("One training query under two programs: the top hits, and where the relevant documents rank.")]
    Task<string> InspectAsync(
        [Description("An id or the exact text. The default is where the program does worst against the other.")]
        string? query = null,
        [Description("Looks in this dataset only.")] string? dataset = null,
        [Description(AboutStep)] int? step = null,
        [Description("The step to compare with. The default is the baseline.")] int other = 0,
        CancellationToken cancellation = default) => InTurnAsync(
        async run => await new QueryInspection(run.Experiment)
            .RunAsync(query, dataset, [run.Program(step), run.Program(other)], cancellation),
        cancellation);

    [Description("Fits a program's named constants, and stores the result as a step.")]
    Task<string> TuneAsync(
        [Description(AboutStep)] int? step = null,
        [Description("Each takes as long as a submit.")] int evaluations = 20,
        CancellationToken cancellation = default) =>
        InTurnAsync(async run => await run.TuneAsync(step, Math.Max(evaluations, 2), cancellation), cancellation);

    [Description("Says what each of a program's largest parts is worth, by switching it off.")]
    Task<string> AblateAsync(
        [Description(AboutStep)] int? step = null,
        [Description("How many parts. Each takes as long as a submit.")] int parts = 12,
        CancellationToken cancellation = default) =>
        InTurnAsync(async run => await run.AblateAsync(step, parts, cancellation), cancellation);

    [Description("Ends the search: chooses the winner on the validation queries, judges it on the held-out ones, and "
        + "writes best.cs and the report. Going on afterwards weakens the verdict, which then says so.")]
    Task<string> FinishAsync(CancellationToken cancellation = default) =>
        InTurnAsync(async run => await run.FinishAsync(cancellation), cancellation);

    async Task<string> InTurnAsync(Func<AgentRun, Task<JsonNode>> work, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            var result = await work(await opening.WaitAsync(cancellation));
            return result is JsonValue ? result.ToString() : result.ToJsonString(Json);
        }
        catch (Exception error) when (error is InputException or RankerFailedException or IOException)
        {
            // The SDK shows the agent the message of this exception only.
            throw new McpException(error.Message, error);
        }
        finally
        {
            turn.Release();
        }
    }
}

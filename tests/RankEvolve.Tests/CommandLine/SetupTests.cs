using RankEvolve.Cli;
using RankEvolve.Cli.Commands;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Tests.CommandLine;

public sealed class SetupTests : IDisposable
{
    readonly TempFolder folder = new();

    public SetupTests()
    {
        folder.Write("data/documents.csv", "id,name,text\na,<b>Café</b>,red\nb,Mug,blue\n");
        folder.Write("data/judgments.csv", "query,doc_id,grade\ncafe,a,1\nmug,b,1\n");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("limits: {timeout_seconds: 60, memory_mb: 900, threads: 3}", "", 60, 900, 3)]
    [InlineData("limits: {timeout_seconds: 60, memory_mb: 900, threads: 3}", "--timeout 5 --threads 1", 5, 900, 1)]
    [InlineData("limits: {threads: 3}", "--memory 700", 3600, 700, 3)]
    public void A_flag_wins_over_a_configured_limit_and_that_over_the_default(
        string yaml, string flags, double seconds, int megabytes, int threads)
    {
        var limits = SettingsOf(yaml, flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Limits;

        Assert.Equal((seconds, megabytes, threads), (limits.TimeoutSeconds, limits.MemoryMb, limits.Threads));
    }

    [Theory]
    [InlineData("evaluate")]
    [InlineData("compare", "bm25")]
    [InlineData("tune")]
    public async Task A_ranker_is_stopped_at_the_configured_time(params string[] command)
    {
        var endless = folder.Write("endless.cs", RankerSource.Resolve("bm25").Code
            .Replace("foreach (var term", "while (query.Words.Length > 0) { }\nforeach (var term"));
        var config = folder.Write("run.yaml", "datasets: [data]\nlimits: {timeout_seconds: 0.5}\n");

        var result = await Tool.RunAsync([command[0], endless, .. command[1..], "--config", config]);

        Assert.Equal(1, result.Status);
        Assert.Contains("0.5 s", result.Error);
    }

    [Fact]
    public void A_named_dataset_is_read_as_configured_and_another_plainly_and_a_data_flag_reaches_both()
    {
        var specs = SettingsOf(
            "datasets: [{source: data, name: shop, fields: [name]}]",
            "--datasets", "shop,dotnet/xml", "--attributes", "price").Datasets;

        Assert.Equal([folder["data"], "dotnet/xml"], specs.Select(spec => spec.Source));
        Assert.Equal(["name", ""], specs.Select(spec => string.Concat(spec.Fields)));
        Assert.All(specs, spec => Assert.Equal(["price"], spec.Attributes));
    }

    [Fact]
    public async Task Search_reads_new_documents_as_its_rankers_run_did()
    {
        var settings = SettingsOf("datasets: [{source: data, fields: [name], fold_accents: true, strip_html: true}]");
        var ranker = folder.Write("run/best.cs", RankerSource.Resolve("bm25").Code);
        RunStore.Create(folder["run"], settings, []);
        var documents = folder.Write("new.csv", "id,name,notes\nx,<i>Crème</i>,\ny,Mug,creme\n");

        var hits = (await Tool.RunAsync("search", documents, "creme", "--ranker", ranker, "--json")).Json["hits"];

        var hit = Assert.Single(hits.AsArray());
        Assert.Equal(("x", "Crème"), ((string)hit["id"], ((string)hit["fields"]["name"]).Trim()));
    }

    [Theory]
    [InlineData("This is not a database, whatever its name says.")]
    [InlineData("")]
    public async Task A_junk_database_beside_a_ranker_is_a_warning(string junk)
    {
        var ranker = folder.Write("run/best.cs", RankerSource.Resolve("bm25").Code);
        var database = folder.Write("run/run.db", junk);

        var found = await Tool.RunAsync("search", folder["data"], "blue", "--ranker", ranker, "--json");
        var shipped = await Tool.RunAsync("ship", ranker, "--out", folder["shipped"], "--json");

        Assert.Equal("b", (string)found.Json["hits"][0]["id"]);
        Assert.Equal(folder["shipped"], (string)shipped.Json["out"]);
        Assert.All([found, shipped], result => Assert.Contains(database, result.Error));
    }

    RunSettings SettingsOf(string yaml, params string[] flags)
    {
        var parsed = CommandTree.Parse(["evaluate", "bm25", "--config", folder.Write("run.yaml", yaml), .. flags]);
        return SetupOptions.Read(parsed).Settings(Assert.Fail);
    }
}

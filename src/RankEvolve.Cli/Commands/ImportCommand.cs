using System.CommandLine;
using RankEvolve.Operations.Shipping;

namespace RankEvolve.Cli.Commands;

static class ImportCommand
{
    static readonly Argument<string> Url = new("URL/INDEX") { Description = "The server, and an index or alias." };

    static readonly Option<string> Request = new("--request")
    {
        Description = "The body of the search that your application sends, with {{query}} for the user's words.",
        HelpName = "file",
        Required = true,
    };

    static readonly Option<string> Judgments = new("--judgments")
    {
        Description = "Your judged queries. They may name documents by _id or by a field of their own.",
        HelpName = "file",
        Required = true,
    };

    static readonly Option<string?> Queries = new("--queries")
    {
        Description = "The queries' words, if the judgments have only their ids.",
        HelpName = "file",
    };

    static readonly Option<string> Out = new("--out")
    {
        Description = "A new folder, for the dataset and its run.yaml.",
        HelpName = "dir",
        Required = true,
    };

    public static Command Create()
    {
        var command = new Command(
            "import",
            "Make a dataset of a live OpenSearch index, to improve your own request. It only reads from the server.\n"
            + "Example: rankevolve import http://localhost:9200/products --request request.json "
            + "--judgments ratings.csv --out site")
        {
            Url, Request, Judgments, Queries, Out, SetupOptions.Config, CommonOptions.Json,
        }.WithDataFlags(except: EvidenceOptions.All);
        command.SetAction(RunAsync);
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var folder = parsed.GetRequiredValue(Out);
        var request = new ImportRequest(
            parsed.GetRequiredValue(Url),
            parsed.GetRequiredValue(Request),
            parsed.GetRequiredValue(Judgments),
            parsed.GetValue(Queries),
            folder,
            SetupOptions.Read(parsed));
        parsed.Print(await request.RunAsync(parsed.Caller(), cancellation), result => Print(result, folder));
    }

    static void Print(ImportResult result, string folder) => Terminal.Print($"""
        Documents   {result.Documents:N0}, named by {result.Id}
        Queries     {result.Queries:N0} judged, of which {result.ShortQueries:N0} get less than a page
        Fields      {string.Join(", ", result.Fields)}
        Attributes  {string.Join(", ", result.Attributes.DefaultIfEmpty("none"))}
        Language    {result.Language}
        Objective   {result.Objective}
        Next        rankevolve evolve {Path.Combine(folder, ImportFolder.Configuration)} --out runs/site
        """);
}

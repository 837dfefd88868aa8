using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Tables;
using RankEvolve.Data;
using RankEvolve.Data.Catalog;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;

namespace RankEvolve.Cli.Commands;

static class DatasetsCommand
{
    sealed record Entry(string Name, int? Documents, int? Queries, string[] Groups, string Status, long Bytes = 0);

    public static Command Create()
    {
        var command = new Command(
            "datasets",
            "List the datasets known by name, their sizes, and which are downloaded.\n"
            + "Example: rankevolve datasets --json")
        {
            CommonOptions.Json,
        };
        command.SetAction(parsed =>
        {
            List<Entry> entries = [.. SdkDocs.Names.Select(BuiltIn), .. BenchmarkCatalog.Public.All.Select(Public)];
            if (parsed.GetValue(CommonOptions.Json))
                Terminal.Print(ToJson(entries));
            else
                ToTable(entries).Print();
        });
        return command;
    }

    static Entry BuiltIn(string name)
    {
        try
        {
            var source = SdkDocs.Read(name, SdkDocs.DotnetRoot);
            return new Entry(name, source.Corpus.Read().Count(), source.Topics.Count, [SdkDocs.Suite], "built in");
        }
        catch (InputException)
        {
            return new Entry(name, null, null, [SdkDocs.Suite], "needs the .NET SDK");
        }
    }

    static Entry Public(Benchmark benchmark)
    {
        var files = benchmark.Files.Select(file => new FileInfo(Downloader.ForUser(null).PathOf(file))).ToList();
        var groups =
            BenchmarkCatalog.Groups.Where(group => BenchmarkCatalog.Public.Expand(group).Contains(benchmark.Name));
        return new Entry(
            benchmark.Name,
            benchmark.Documents,
            benchmark.Queries,
            [.. groups],
            files.TrueForAll(file => file.Exists) ? "downloaded" : "not downloaded",
            files.Where(file => file.Exists).Sum(file => file.Length));
    }

    static JsonObject ToJson(List<Entry> entries) => new()
    {
        ["home"] = Home.Folder,
        ["index_bytes"] = FileCache.Indexes(Home.Folder).Size,
        ["datasets"] = new JsonArray([.. entries.Select(entry => new JsonObject
        {
            ["name"] = entry.Name,
            ["documents"] = entry.Documents,
            ["queries"] = entry.Queries,
            ["groups"] = new JsonArray([.. entry.Groups.Select(group => JsonValue.Create(group))]),
            ["status"] = entry.Status,
            ["bytes"] = entry.Bytes,
        })]),
    };

    static ResultTable ToTable(List<Entry> entries) => new(
        [
            new("Dataset", IsText: true), new("Documents"), new("Queries"),
            new("Group", IsText: true), new("Here", IsText: true),
        ],
        [
            .. entries.GroupBy(entry => entry.Name.Split('/')[0]).Select(suite => suite.Select(entry => new TableCell[]
            {
                entry.Name,
                $"{entry.Documents:N0}",
                $"{entry.Queries:N0}",
                string.Join(", ", entry.Groups.Except([suite.Key])),
                entry.Status switch
                {
                    "downloaded" => $"{entry.Bytes / 1e6:N1} MB",
                    "not downloaded" => "",
                    var other => other,
                },
            }).ToList()),
        ],
        "Each prefix, such as beir, is a group too.\n"
        + "The dotnet datasets are a demonstration: their labels come from the structure of the API, not from people.\n"
        + $"Others are downloaded on first use, to {Home.Folder}, where analysed corpora take "
        + $"{FileCache.Indexes(Home.Folder).Size / 1e6:N0} MB.");
}

using System.CommandLine;
using RankEvolve.Cli.Tables;
using RankEvolve.Operations.Listing;

namespace RankEvolve.Cli.Commands;

static class DatasetsCommand
{
    public static Command Create()
    {
        var command = new Command(
            "datasets",
            "List the datasets known by name, their sizes, and which are downloaded.\n"
            + "Example: rankevolve datasets --json")
        {
            CommonOptions.Json,
        };
        command.SetAction(parsed => parsed.Print(DatasetList.Read(), list => Table(list).Print()));
        return command;
    }

    static ResultTable Table(DatasetList list) => new(
        [
            new("Dataset", IsText: true), new("Documents"), new("Queries"),
            new("Group", IsText: true), new("Here", IsText: true),
        ],
        [.. list.Datasets.GroupBy(Suite).Select(suite => suite.Select(Row).ToList())],
        "Each prefix, such as beir, is a group too.\n"
        + "The dotnet datasets are a demonstration: their labels come from the structure of the API, not from people.\n"
        + $"Others are downloaded on first use, to {list.Home}, where analysed corpora take "
        + $"{list.IndexBytes / 1e6:N0} MB.");

    static string Suite(ListedDataset dataset) => dataset.Name.Split('/')[0];

    static TableCell[] Row(ListedDataset dataset) =>
    [
        dataset.Name,
        $"{dataset.Documents:N0}",
        $"{dataset.Queries:N0}",
        string.Join(", ", dataset.Groups.Except([Suite(dataset)])),
        dataset.Status switch
        {
            ListedDataset.Downloaded => $"{dataset.Bytes / 1e6:N1} MB",
            ListedDataset.NotDownloaded => "",
            var other => other,
        },
    ];
}

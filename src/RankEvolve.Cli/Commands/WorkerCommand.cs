using System.CommandLine;
using RankEvolve.Cluster.Worker;
using RankEvolve.Data;
using RankEvolve.Data.Catalog;
using RankEvolve.Data.Datasets;

namespace RankEvolve.Cli.Commands;

static class WorkerCommand
{
    public static Command Create()
    {
        var cluster = new Option<string>("--cluster")
        {
            Description = "The NATS server to take jobs from, as in nats://host:4222.",
            HelpName = "url",
            Required = true,
        };
        var datasets = CommonOptions.List(
            "--datasets", "Take jobs on these datasets or groups only. The default is any.");
        var verbose = new Option<bool>("--verbose") { Description = "Print a line for each job." };
        var command = new Command(
            "worker",
            "Rank for the runs on a cluster, until stopped.\nExample: rankevolve worker --cluster nats://host:4222")
        {
            cluster, datasets, WorkerOptions.Threads, verbose,
        };
        command.SetAction((parsed, cancellation) =>
        {
            var worker = new ClusterWorker(
                [.. (parsed.GetValue(datasets) ?? []).SelectMany(NamesInResults).Distinct()],
                parsed.GetValue(WorkerOptions.Threads) ?? Environment.ProcessorCount,
                FileCache.Indexes(Home.Folder),
                Terminal.Note,
                parsed.GetValue(verbose) ? Terminal.Note : _ => { });
            return worker.RunAsync(WorkerOptions.Server(parsed.GetRequiredValue(cluster)), cancellation);
        });
        return command;
    }

    /// <summary>A group stands for its members, and a path, which need not exist here, for its last segment.</summary>
    static IEnumerable<string> NamesInResults(string dataset)
    {
        var address = DatasetAddress.Parse(dataset, Environment.CurrentDirectory);
        if (address.IsName)
            return BenchmarkCatalog.Public.Expand(address.Location).Select(name => name + address.Suffix);
        return Path.IsPathRooted(dataset) || dataset.StartsWith('.') || dataset.StartsWith('~') || Path.Exists(dataset)
            ? [Path.GetFileName(Path.TrimEndingDirectorySeparator(dataset))]
            : [dataset];
    }
}

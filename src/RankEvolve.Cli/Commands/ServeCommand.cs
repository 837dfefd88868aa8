using System.CommandLine;
using System.Net;
using RankEvolve.Operations.Serving;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Data.Datasets;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Cli.Commands;

static class ServeCommand
{
    const int UsualPort = 8080;
    const double UsualSeconds = 10, MostSeconds = 86_400;

    static readonly Argument<string?> Documents = new("CORPUS")
    {
        Description = "A file, folder or archive of documents, or a dataset's name. The default is the ranker's run's.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    static readonly Option<string[]> Rankers = new("--ranker")
    {
        Description = "A built-in ranker or a .cs file. Give it twice to see two side by side. The default is bm25.",
        HelpName = "ranker",
    };

    static readonly Option<int?> Port = new("--port")
    {
        Description = $"The port, or 0 for any free one. The default is {UsualPort}.",
        HelpName = "n",
    };

    static readonly Option<string?> Host = new("--host")
    {
        Description = "The IP address to listen on. The default is 127.0.0.1, which only this machine can reach.",
        HelpName = "address",
    };

    static readonly Option<double?> Timeout =
        CommonOptions.Positive<double>("--timeout", $"Seconds that a request may take. The default is {UsualSeconds}.");

    public static Command Create()
    {
        var command = new Command(
            "serve",
            "Search documents with any ranker over HTTP, and in a page.\n"
            + "Example: rankevolve serve documents.csv --ranker runs/first/best.cs --ranker bm25")
        {
            Documents, Rankers, Port, Host, Timeout, SetupOptions.Config,
        }.WithDataFlags();
        command.SetAction(RunAsync);
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var address = Address(parsed);
        var named = parsed.GetValue(Rankers) is [_, ..] given ? given : ["bm25"];
        var rankers = Resolve(named);
        var run = named.Select(ranker => Setup.RunOf(ranker, Terminal.Warn)).FirstOrDefault(one => one is not null);
        var setup = SetupOptions.Read(parsed) with { Datasets = parsed.GetValue(Documents) is { } one ? [one] : [] };
        var settings = setup.SettingsFor(run, Terminal.Warn);
        if (settings.Datasets is [])
            throw new InputException("Name the documents to serve, or give --ranker a file in a run's folder.");
        var documents = setup.Datasets is [] ? DatasetNames.Expand(settings.Datasets[0]).First().Spec : settings.Datasets[0];
        var corpus = await parsed.Caller().Loader(settings).OpenCorpusAsync(documents, cancellation);
        var limit = TimeSpan.FromSeconds(Math.Min(parsed.GetValue(Timeout) ?? UsualSeconds, MostSeconds));

        // A ranker's constructor never looks at the token, so Ctrl-C stops the wait for it.
        using var service =
            await Task.Run(() => new SearchService(corpus, rankers, limit), cancellation).WaitAsync(cancellation);
        if (!IPAddress.IsLoopback(address.Address))
            Terminal.Warn($"Whoever can reach {address.Address} can read these documents. There is no login.");
        await new SearchServer(service, address, SearchCommand.ToJson).RunAsync(
            url => Terminal.Print($"Serving {corpus.Index.Count:N0} documents at {url}"), cancellation);
    }

    static IPEndPoint Address(ParseResult parsed)
    {
        var (host, port) = (parsed.GetValue(Host) ?? "localhost", parsed.GetValue(Port) ?? UsualPort);
        if (port is < IPEndPoint.MinPort or > IPEndPoint.MaxPort)
            throw new InputException($"--port takes a number from 0 to {IPEndPoint.MaxPort}, not {port}.");
        return IPAddress.TryParse(host == "localhost" ? "127.0.0.1" : host, out var address)
            ? new IPEndPoint(address, port)
            : throw new InputException($"--host takes one of this machine's IP addresses, or 0.0.0.0, not \"{host}\".");
    }

    static List<RankerSource> Resolve(string[] arguments) => RankerArguments.Resolve(arguments.Distinct()).ConvertAll(
        choice => choice.Members is [var only]
            ? only with { Name = choice.Name }
            : throw new InputException($"{choice.Name} is not one ranker. Give a built-in name or a .cs file."));
}

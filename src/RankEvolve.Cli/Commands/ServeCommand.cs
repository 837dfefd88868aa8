using System.CommandLine;
using System.Net;
using RankEvolve.Evaluation;
using RankEvolve.Operations.Serving;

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
            Documents, Rankers, Port, Host, Timeout, SetupOptions.LearnFrom, SetupOptions.Config,
        }.WithDataFlags(except: EvidenceOptions.Signal);
        command.SetAction(RunAsync);
        return command;
    }

    static Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = new ServeRequest(
            parsed.GetValue(Rankers) is [_, ..] given ? given : ["bm25"],
            Address(parsed),
            TimeSpan.FromSeconds(Math.Min(parsed.GetValue(Timeout) ?? UsualSeconds, MostSeconds)),
            SetupOptions.Read(parsed) with { Datasets = parsed.GetValue(Documents) is { } named ? [named] : [] });
        return request.RunAsync(
            parsed.Caller(),
            server => Terminal.Print($"Serving {server.Documents:N0} documents at {server.Url}"),
            cancellation);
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
}

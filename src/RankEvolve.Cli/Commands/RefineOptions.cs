using System.CommandLine;
using RankEvolve.Operations.Refining;

namespace RankEvolve.Cli.Commands;

/// <summary>What <c>tune</c> and <c>simplify</c> share: a ranker, its datasets and a file to write.</summary>
static class RefineOptions
{
    static readonly Argument<string?> Ranker = new("RANKER")
    {
        Description = "A built-in name or a .cs file. The default is --config's seed, or bm25, or a BM25F.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    static readonly Option<string?> Out = new("--out")
    {
        Description = "The file to write. The default is a new one in this folder, named after the ranker.",
        HelpName = "file",
    };

    static readonly Option<bool> Force = new("--force") { Description = "Let --out replace a file." };

    public static Command Command(string name, string description, params Option[] own)
    {
        var command =
            new Command(name, description) { Ranker, SetupOptions.Datasets, SetupOptions.Traffic }.WithDataFlags();
        foreach (var option in (Option[])[.. own, Out, Force, SetupOptions.Config, SetupOptions.Protocol])
            command.Add(option);
        WorkerOptions.AddTo(command);
        command.Add(CommonOptions.Json);
        return command;
    }

    public static RefineRequest Read(ParseResult parsed) =>
        new(SetupOptions.Read(parsed), parsed.GetValue(Ranker), parsed.GetValue(Out), parsed.GetValue(Force));

    public static string Summary(Refined done) =>
        $"Fitness {done.Seed.Fitness:F4} → {done.Best.Fitness:F4} in {done.Evaluations} evaluations. "
        + $"Wrote {done.Best.Path}\n"
        + (done.Verdict
            ?? "These queries chose the result. To see whether it carries over, compare the two on others.");
}

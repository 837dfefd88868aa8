using System.CommandLine;
using RankEvolve.Data.Datasets;
using RankEvolve.Operations.Listing;

namespace RankEvolve.Cli.Commands;

static class InspectCommand
{
    const double TypicalGain = 0.02;
    const int MostListed = 20;

    public static Command Create()
    {
        var source = new Argument<string?>("DATASET")
        {
            Description = "A folder, file or archive, a benchmark, a configuration, or a name from the configuration.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command(
            "inspect",
            "Show how a dataset is read, and whether it has enough queries.\nExample: rankevolve inspect my-data")
        {
            source, SetupOptions.Config, CommonOptions.Json,
        }.WithDataFlags();
        command.SetAction(async (parsed, cancellation) =>
        {
            var request = new InspectRequest(SetupOptions.Read(parsed), parsed.GetValue(source));
            parsed.Print(await request.RunAsync(parsed.Caller(), cancellation), Print);
        });
        return command;
    }

    static void Print(InspectResult result)
    {
        foreach (var collection in result.Collections)
            Print(collection);
        if (result.Gain is not { } gain)
        {
            Terminal.Print("`rankevolve search` and `serve` work on these documents as they are. To measure or improve "
                + "a ranker, put a judgments.csv beside them, with the columns query, doc_id and grade.");
            return;
        }
        Terminal.Print($"To pin this reading, put this in a configuration:\n\n{result.Configuration}");
        Terminal.Print($"A run holds out {result.HeldOutQueries:N0} of the {result.Queries:N0} queries. Its verdict "
            + $"could detect {Gain(result.DetectableGain)}; one on all of them, {Gain(result.DetectableGainOnAll)}.");
        Terminal.Print(result.DetectableGain <= TypicalGain
            ? $"That is enough queries to detect a gain of {TypicalGain}."
            : $"That is too few for a gain of {TypicalGain}, "
                + $"which takes about {gain.QueriesFor(TypicalGain):N0} held-out queries.");

        static string Gain(double? smallest) =>
            smallest is null ? "no gain" : $"a gain in fitness of {smallest:F3} or more";
    }

    static void Print(InspectedCollection part)
    {
        Terminal.Print(
            $"{part.Name}: {part.Documents:N0} documents, {part.Queries:N0} queries, {part.Judgments:N0} judgments\n");
        foreach (var file in part.Files)
            Print(file);
        List("Grades", part.Grades.Select(one => $"{one.Grade} ({one.Count:N0})"));
        if (part.Dimensions is { } dimensions)
            Line($"Vectors: {dimensions:N0} dimensions");
        List("Signals", part.Signals);
        List("Files not read", part.UnreadFiles);
        if (PinnedConfiguration.List(part.SuggestedFields) is { } fields)
            Line($"To search every text, each with its own weight, add fields: {fields}");
        if (PinnedConfiguration.List(part.SuggestedAttributes) is { } attributes)
            Line($"To let rankers use the numbers, add attributes: {attributes}");
        Line("");
    }

    static void Print(InspectedFile file)
    {
        Line($"{file.Kind}: {file.Path} ({file.Layout})");
        var width = file.Roles.Max(choice => choice.Column.Length);
        foreach (var choice in file.Roles)
            Line($"  {choice.Role,-11} {choice.Column.PadRight(width)}  {choice.Why}");
        List("  First record", file.Sample.Select(one => $"{one.Key} = {one.Value}"), "\n    ");
        List("  Columns not used", file.UnusedColumns);
        List("  Not read", file.Unread);
        Line("");
    }

    static void Line(string text) => Terminal.Print(text.ReplaceLineEndings(" "));

    static void List(string label, IEnumerable<string> items, string separator = ", ")
    {
        if (items.Select(item => item.ReplaceLineEndings(" ")).ToList() is not [_, ..] all)
            return;
        var more = all.Count > MostListed ? $"{separator}and {all.Count - MostListed:N0} more" : "";
        Terminal.Print($"{label}:{separator.TrimStart(',')}{string.Join(separator, all.Take(MostListed))}{more}");
    }
}

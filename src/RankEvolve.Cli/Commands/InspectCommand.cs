using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Experiments;

namespace RankEvolve.Cli.Commands;

static class InspectCommand
{
    const double TypicalGain = 0.02;
    const int MostListed = 20;

    static readonly Argument<string> Source = new("DATASET")
    {
        Description = "A folder, file or archive, a benchmark, or a name from the configuration.",
    };

    public static Command Create()
    {
        var command = new Command(
            "inspect",
            "Show how a dataset is read, and whether it has enough queries.\nExample: rankevolve inspect my-data")
        {
            Source, SetupOptions.Config, CommonOptions.Json,
        }.WithDataFlags();
        command.SetAction(RunAsync);
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var setup = SetupOptions.Read(parsed) with { Datasets = [parsed.GetRequiredValue(Source)] };
        var settings = setup.Settings(Terminal.Warn);
        var spec = settings.Datasets[0] with { Language = settings.Datasets[0].Language ?? setup.Language };
        var datasets = await parsed.Caller().Loader(settings).LoadAsync([spec], cancellation);
        var parts = datasets.SelectMany(dataset => dataset.Parts).Select(part => new Inspection(part)).ToList();
        parts.SelectMany(part => part.Advice.Warnings).ToList().ForEach(Terminal.Warn);

        var isOwn = parts.Count == 1 && datasets[0].Suite == DatasetLoader.OwnSuite;
        var pinned = PinnedConfiguration.Of(spec, isOwn ? parts[0].Files : []);
        var heldOut = QuerySplit.Of(datasets, [], settings).HeldOut
            .SelectMany(one => one.Parts).Sum(part => part.Queries.Count);
        var all = parts.Sum(part => part.Queries);
        await using var worker = new LocalWorker(settings.Limits.ForWorker());
        var gain = await DetectableGain.MeasureAsync(new Evaluator(worker), datasets, cancellation);
        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.Print(new JsonObject
            {
                ["collections"] = Array(parts.Select(ToJson)),
                ["configuration"] = pinned,
                ["held_out_queries"] = heldOut,
                ["detectable_gain"] = gain.On(heldOut),
                ["detectable_gain_on_all"] = gain.On(all),
            });
            return;
        }

        parts.ForEach(Print);
        Terminal.Print($"To pin this reading, put this in a configuration:\n\n{pinned}");
        Terminal.Print($"A run holds out {heldOut:N0} of the {all:N0} queries. "
            + $"Its verdict could detect {Gain(gain.On(heldOut))}; one on all of them, {Gain(gain.On(all))}.");
        Terminal.Print(gain.On(heldOut) <= TypicalGain
            ? $"That is enough queries to detect a gain of {TypicalGain}."
            : $"That is too few for a gain of {TypicalGain}, "
                + $"which takes about {gain.QueriesFor(TypicalGain):N0} held-out queries.");

        static string Gain(double? smallest) =>
            smallest is null ? "no gain" : $"a gain in fitness of {smallest:F3} or more";
    }

    static void Print(Inspection part)
    {
        Terminal.Print(
            $"{part.Name}: {part.Documents:N0} documents, {part.Queries:N0} queries, {part.Judgments:N0} judgments\n");
        foreach (var file in part.Files)
        {
            Line($"{file.Schema.Kind}: {file.File} ({file.Layout})");
            var width = file.Roles.Max(choice => choice.Column.Length);
            file.Roles.ForEach(choice => Line($"  {choice.Role,-11} {choice.Column.PadRight(width)}  {choice.Why}"));
            List("  First record", Inspection.Sample(file).Select(one => $"{one.Column} = {one.Value}"), "\n    ");
            List("  Columns not used", file.UnusedColumns);
            List("  Not read", file.Unread);
            Line("");
        }
        List("Grades", part.Grades.Select(one => $"{one.Grade} ({one.Count:N0})"));
        List("Files not read", part.UnreadFiles);
        if (PinnedConfiguration.List(part.Advice.Fields) is { } fields)
            Line($"To search every text, each with its own weight, add fields: {fields}");
        if (PinnedConfiguration.List(part.Advice.Attributes) is { } attributes)
            Line($"To let rankers use the numbers, add attributes: {attributes}");
        Line("");

        static void Line(string text) => Terminal.Print(text.ReplaceLineEndings(" "));

        static void List(string label, IEnumerable<string> items, string separator = ", ")
        {
            if (items.Select(item => item.ReplaceLineEndings(" ")).ToList() is not [_, ..] all)
                return;
            var more = all.Count > MostListed ? $"{separator}and {all.Count - MostListed:N0} more" : "";
            Terminal.Print($"{label}:{separator.TrimStart(',')}{string.Join(separator, all.Take(MostListed))}{more}");
        }
    }

    static JsonObject ToJson(Inspection part) => new()
    {
        ["name"] = part.Name,
        ["documents"] = part.Documents,
        ["queries"] = part.Queries,
        ["judgments"] = part.Judgments,
        ["grades"] = Array(part.Grades.Select(one => new JsonObject { ["grade"] = one.Grade, ["count"] = one.Count })),
        ["files"] = Array(part.Files.Select(ToJson)),
        ["unread_files"] = Texts(part.UnreadFiles),
        ["suggested_fields"] = Texts(part.Advice.Fields),
        ["suggested_attributes"] = Texts(part.Advice.Attributes),
    };

    static JsonObject ToJson(FilePlan file) => new()
    {
        ["kind"] = file.Schema.Name,
        ["path"] = file.File,
        ["layout"] = file.Layout,
        ["roles"] = Array(file.Roles.Select(choice =>
            new JsonObject { ["role"] = choice.Role, ["column"] = choice.Column, ["why"] = choice.Why })),
        ["sample"] = new JsonObject(
            Inspection.Sample(file).Select(one => KeyValuePair.Create(one.Column, (JsonNode?)one.Value))),
        ["unused_columns"] = Texts(file.UnusedColumns),
        ["unread"] = Texts(file.Unread),
    };

    static JsonArray Array(IEnumerable<JsonNode> items) => [.. items];

    static JsonArray Texts(IEnumerable<string> texts) => Array(texts.Select(text => (JsonNode)text));
}

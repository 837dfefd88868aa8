using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Operations.Searching;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Settings;
using RankEvolve.Operations.Requests;
using Spectre.Console;

namespace RankEvolve.Cli.Commands;

static class SearchCommand
{
    const int UsualTop = 10;

    static readonly Argument<string> Documents = new("CORPUS")
    {
        Description = "A file, folder or archive of documents, or a dataset's name.",
    };

    static readonly Argument<string> Text = new("QUERY") { Description = "Plain text, in quotes." };

    static readonly Option<string?> RankerName = new("--ranker")
    {
        Description = "A built-in ranker or a .cs file. The default is bm25.",
        HelpName = "ranker",
    };

    static readonly Option<int?> Top =
        CommonOptions.Positive<int>("--top", $"The most hits. The default is {UsualTop}.");

    static readonly Option<bool> Explain = new("--explain")
    {
        Description = "Show the score that each hit loses without each word of the query.",
    };

    public static Command Create()
    {
        var command = new Command(
            "search",
            "Search documents with any ranker. No judgments are needed.\n"
            + "Example: rankevolve search documents.csv \"rotate an api key\" --ranker runs/first/best.cs --explain")
        {
            Documents, Text, RankerName, Top, Explain, SetupOptions.Config, CommonOptions.Json,
        }.WithDataFlags();

        // A ranker never looks at the token, so Ctrl-C stops the wait for it, and the process ends with it running.
        command.SetAction((parsed, cancellation) =>
            Task.Run(() => RunAsync(parsed, cancellation), cancellation).WaitAsync(cancellation));
        return command;
    }

    public static JsonObject ToJson(string query, string ranker, IEnumerable<SearchHit> hits, bool explain) => new()
    {
        ["query"] = query,
        ["ranker"] = ranker,
        ["hits"] = new JsonArray([.. hits.Select(hit => ToJson(hit, explain))]),
    };

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (query, explain) = (parsed.GetRequiredValue(Text), parsed.GetValue(Explain));
        if (string.IsNullOrWhiteSpace(query))
            throw new InputException("The query is empty. Give the words to search for, in quotes.");
        var ranker = RankerSource.Resolve(parsed.GetValue(RankerName) ?? "bm25");
        var compiling = Task.Run(() => RankerCompiler.Compile(ranker.Code), cancellation);
        var run = Setup.RunOf(parsed.GetValue(RankerName) ?? "", Terminal.Warn);
        var setup = SetupOptions.Read(parsed) with { Datasets = [parsed.GetRequiredValue(Documents)] };
        var settings = setup.SettingsFor(run, Terminal.Warn);
        var corpus = await parsed.Caller().Loader(settings).OpenCorpusAsync(settings.Datasets[0], cancellation);
        if (run is not null)
            WarnOfAnotherAnalyzer(run, corpus.Index.Data.Analyzer);

        List<SearchHit> hits;
        try
        {
            hits = SearchHit.Search(corpus, await compiling, query, parsed.GetValue(Top) ?? UsualTop, explain);
        }
        catch (RankerFailedException failure)
        {
            throw new RankerFailedException(failure.Kind, $"The ranker {ranker.Name} failed: {failure.Message}");
        }

        if (hits.Count == 0)
            Terminal.Note("No document matches the query.");
        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.Print(ToJson(query, ranker.Name, hits, explain));
            return;
        }
        foreach (var (i, hit) in hits.Index())
            Print(i + 1, hit);
    }

    static JsonObject ToJson(SearchHit hit, bool explain)
    {
        var json = new JsonObject
        {
            ["id"] = hit.Id,
            ["score"] = hit.Score,
            ["title"] = hit.Title,
            ["snippet"] = hit.Snippet.ToString(),
        };
        if (hit.Fields.Count > 0)
            json["fields"] = new JsonObject(hit.Fields.Select(field => Member(field.Key, field.Value)));
        if (hit.Attributes.Count > 0)
        {
            json["attributes"] = new JsonObject(
                hit.Attributes.Select(one => Member(one.Key, double.IsNaN(one.Value) ? null : one.Value)));
        }
        if (explain)
        {
            json["explain"] = new JsonArray([.. hit.Words.Select(word =>
                new JsonObject { ["word"] = word.Word, ["term"] = word.Term, ["loss"] = word.Loss })]);
        }
        return json;

        static KeyValuePair<string, JsonNode?> Member(string name, JsonNode? value) => new(name, value);
    }

    static void Print(int rank, SearchHit hit)
    {
        var (bold, dim) = (new Style(decoration: Decoration.Bold), new Style(decoration: Decoration.Dim));
        Style? match = new Style(Color.Green);
        Line(($"{rank,2}. ", null), (hit.Id, bold), ($"  {hit.Score:F4}", dim));
        if (hit.Title.Length > 0)
            Line(("    ", null), (hit.Title, bold));
        if (hit.Snippet.Pieces.Count > 0)
            Line([("    ", null), .. hit.Snippet.Pieces.Select(piece => (piece.Text, piece.Matches ? match : null))]);
        if (hit.Attributes.Where(one => !double.IsNaN(one.Value)).ToList() is [_, ..] known)
            Line(($"    {string.Join(", ", known.Select(one => $"{one.Key} {one.Value:0.####}"))}", dim));
        if (hit.Words.Count > 0)
        {
            var words = hit.Words.OrderByDescending(word => word.Loss).Select(word => $"{word.Word} {word.Loss:F4}");
            Line(($"    Score lost without: {string.Join(", ", words)}", dim));
        }
        Terminal.Results.WriteLine();
    }

    static void Line(params (string Text, Style? Style)[] parts)
    {
        var line = new Paragraph();
        foreach (var (text, style) in parts)
            line.Append(Terminal.Printable(text.ReplaceLineEndings(" ")), style);
        Terminal.Results.Write(line);
        Terminal.Results.WriteLine();
    }

    static void WarnOfAnotherAnalyzer(RunSettings run, Analyzer used)
    {
        var evolvedWith = run.Datasets.Select(RunData.Loader(run, _ => { }).ChooseAnalyzer).ToList();
        if (evolvedWith.TrueForAll(one => (one.Name, one.FoldsAccents) != (used.Name, used.FoldsAccents)))
        {
            Terminal.Warn($"The ranker was evolved on text read as {evolvedWith[0].Name}"
                + $"{(evolvedWith[0].FoldsAccents ? " without accents" : "")}. Give its run's --language or --config.");
        }
    }
}

using System.CommandLine;
using RankEvolve.Operations.Searching;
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
            Documents, Text, RankerName, Top, Explain, SetupOptions.LearnFrom, SetupOptions.Config, CommonOptions.Json,
        }.WithDataFlags();

        // A ranker never looks at the token, so Ctrl-C stops the wait for it, and the process ends with it running.
        command.SetAction((parsed, cancellation) =>
            Task.Run(() => RunAsync(parsed, cancellation), cancellation).WaitAsync(cancellation));
        return command;
    }

    static async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = new SearchRequest(
            parsed.GetRequiredValue(Text),
            parsed.GetValue(RankerName) ?? "bm25",
            parsed.GetValue(Top) ?? UsualTop,
            parsed.GetValue(Explain),
            SetupOptions.Read(parsed) with { Datasets = [parsed.GetRequiredValue(Documents)] });
        var result = await request.RunAsync(parsed.Caller(), cancellation);
        if (result.Hits.Count == 0)
            Terminal.Note("No document matches the query.");
        parsed.Print(result, Print);
    }

    static void Print(SearchResult result)
    {
        foreach (var (i, hit) in result.Hits.Index())
            Print(i + 1, hit);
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
        if (hit.Attributes?.Where(one => one.Value is not null).ToList() is [_, ..] known)
            Line(($"    {string.Join(", ", known.Select(one => $"{one.Key} {one.Value:0.####}"))}", dim));
        if (hit.Explain is [_, ..])
        {
            var words = hit.Explain.OrderByDescending(word => word.Loss).Select(word => $"{word.Word} {word.Loss:F4}");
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
}

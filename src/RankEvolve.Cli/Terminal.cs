using System.Text.Json;
using System.Text.Json.Nodes;
using RankEvolve.Data.Formats;
using Spectre.Console;

namespace RankEvolve.Cli;

/// <summary>Results go to standard output; progress, warnings and errors go to standard error.</summary>
static class Terminal
{
    static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static IAnsiConsole Results { get; } = Open(Console.Out, Console.IsOutputRedirected);

    public static IAnsiConsole Progress { get; } = Open(Console.Error, Console.IsErrorRedirected);

    public static void Note(string message) => Console.Error.WriteLine(Printable(message));

    public static void Warn(string message) => Note($"warning: {message}");

    public static void Error(string message) => Note($"error: {message}");

    public static void Print(string text) => Console.Out.WriteLine(Printable(text));

    public static void Print(JsonObject result) => Console.Out.WriteLine(result.ToJsonString(Indented));

    /// <summary>Text for a table cell, never read as markup.</summary>
    public static Text Cell(string text, Style? style = null) => new(Printable(text), style);

    /// <summary>Replaces the characters with which a dataset or a model could drive the terminal.</summary>
    public static string Printable(string text) => string.Concat(
        text.ReplaceLineEndings("\n").Select(c => Controls.Contains(c) && c is not ('\n' or '\t') ? '\uFFFD' : c));

    static IAnsiConsole Open(TextWriter writer, bool redirected)
    {
        var plain = redirected || Environment.GetEnvironmentVariable("NO_COLOR") is { Length: > 0 };
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = plain ? AnsiSupport.No : AnsiSupport.Detect,
            Interactive = plain ? InteractionSupport.No : InteractionSupport.Detect,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (redirected)
            console.Profile.Width = 400;
        return console;
    }
}

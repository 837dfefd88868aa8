using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Evolution.Patches;

/// <summary>The parts of a program that evolution may change.</summary>
static partial class EvolveBlocks
{
    const string Start = "// EVOLVE-BLOCK-START";
    const string End = "// EVOLVE-BLOCK-END";

    /// <summary>The text between each pair of markers, or all of a source that has none.</summary>
    /// <exception cref="InputException">The markers do not pair up.</exception>
    public static IReadOnlyList<TextSpan> Of(string source)
    {
        var markers = Markers(source);
        var stray = markers
            .Where((marker, i) => Opens(marker) != (i % 2 == 0) || Opens(marker) && i == markers.Count - 1);
        if (stray.Any())
        {
            var line = source.AsSpan(0, stray.First().SpanStart).Count('\n') + 1;
            throw new InputException($"The marker on line {line} has no partner. Follow each {Start} with one {End}.");
        }
        return Between(markers, source);
    }

    /// <summary>The child's editable parts inside the parent's fixed text, whose spacing alone may differ.</summary>
    /// <exception cref="PatchException">The child changes the fixed text or the markers.</exception>
    public static string Confine(string parent, string child)
    {
        var (parentMarkers, childMarkers) = (Markers(parent), Markers(child));
        if (!parentMarkers.Select(Opens).SequenceEqual(childMarkers.Select(Opens)))
        {
            throw new PatchException(
                $"The change adds, removes or comments out a {Start} or {End} line. Leave the markers as they are.");
        }

        var editable = Between(childMarkers, child);
        var frame = Outside(Between(parentMarkers, parent), parent);
        foreach (var (before, after) in frame.Zip(Outside(editable, child)))
        {
            if (Squeeze(before) == Squeeze(after))
                continue;
            var changed = Lines(before).Except(Lines(after)).Concat(Lines(after).Except(Lines(before)));
            throw new PatchException(
                $"The change touches fixed text, at `{changed.FirstOrDefault(after.Trim())}`. " +
                $"Change only what lies between {Start} and {End}, and put new members there.");
        }
        return frame[0] + string.Concat(editable.Select((span, i) => child[span.Start..span.End] + frame[i + 1]));
    }

    // Lexed, so that a marker inside a string, a longer comment or disabled code does not count. The lexer
    // recurses, so it is spared code that the compiler will refuse for its depth.
    static List<SyntaxTrivia> Markers(string source) =>
    [
        .. SyntaxFactory.ParseTokens(Nesting.HasTooManyBrackets(source) ? source.Replace('$', ' ') : source)
            .SelectMany(token => token.GetAllTrivia())
            .Where(trivia => trivia.IsKind(SyntaxKind.SingleLineCommentTrivia) && Marker().IsMatch(trivia.ToString())),
    ];

    static bool Opens(SyntaxTrivia marker) => Marker().Match(marker.ToString()).Groups[1].Value == "START";

    static TextSpan[] Between(List<SyntaxTrivia> markers, string source) => markers.Count == 0
        ? [new(0, source.Length)]
        : [.. markers.Chunk(2).Select(pair => TextSpan.FromBounds(pair[0].Span.End, pair[^1].SpanStart))];

    static string[] Outside(TextSpan[] spans, string source) =>
    [
        .. spans.Select((span, i) => source[(i == 0 ? 0 : spans[i - 1].End)..span.Start]), source[spans[^1].End..],
    ];

    static string Squeeze(string text) => string.Concat(text.Where(c => !char.IsWhiteSpace(c)));

    static string[] Lines(string text) =>
        text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    [GeneratedRegex(@"^//\s*EVOLVE-BLOCK-(START|END)\b")]
    private static partial Regex Marker();
}

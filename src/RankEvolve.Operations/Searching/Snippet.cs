using System.Text.RegularExpressions;

namespace RankEvolve.Operations.Searching;

/// <summary>The stretch of a document that holds the most of a query's words, in pieces that match or do not.</summary>
sealed partial record Snippet(IReadOnlyList<(string Text, bool Matches)> Pieces)
{
    const int Length = 200;
    const int PiecesBeforeMatch = 4;

    public static Snippet Of(string text, Query query, Analyzer analyzer)
    {
        var (read, wanted) = (analyzer.CreateReader(), query.Words.ToHashSet());
        string[] pieces = [.. Piece().Matches(text).Select(piece => Space().Replace(piece.Value, " "))];
        var found = pieces.Distinct().ToDictionary(piece => piece, piece =>
        {
            var words = new List<string>();
            read(piece, words);
            return words.FindAll(wanted.Contains);
        });

        var start = Enumerable.Range(0, pieces.Length)
            .Where(i => found[pieces[i]].Count > 0)
            .Select(i => Math.Max(i - PiecesBeforeMatch, 0))
            .Prepend(0)
            .MaxBy(from => pieces[from..End(from)].SelectMany(piece => found[piece]).Distinct().Count());
        var end = End(start);
        List<(string, bool)> shown = [.. pieces[start..end].Select(piece => (piece, found[piece].Count > 0))];
        if (start > 0)
            shown.Insert(0, ("… ", false));
        if (end < pieces.Length)
            shown.Add(("…", false));
        return new Snippet(shown);

        int End(int from)
        {
            for (var room = Length; from < pieces.Length && pieces[from].Length <= room; from++)
                room -= pieces[from].Length;
            return from;
        }
    }

    public override string ToString() => string.Concat(Pieces.Select(piece => piece.Text)).TrimEnd();

    // A word with the space after it. Text that has no spaces, such as Chinese, is cut into short runs.
    [GeneratedRegex(@"\S{1,32}[\uDC00-\uDFFF]?\s*")]
    private static partial Regex Piece();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Space();
}

using Quickenshtein;

namespace RankEvolve.Evolution.Patches;

/// <summary>Finds the one place that a block's SEARCH means, and replaces it.</summary>
static class BlockMatcher
{
    /// <exception cref="PatchException">The SEARCH is empty, absent or ambiguous.</exception>
    public static string[] Apply(Block block, string[] text)
    {
        if (block.Search.All(string.IsNullOrWhiteSpace))
        {
            throw new PatchException(
                "SEARCH is empty. To insert code, search for the line beside it and repeat that line in REPLACE.");
        }
        if (block.Search.SequenceEqual(block.Replace))
            return text;

        var exact = Exact(block.Search, text);
        if (exact is [var line])
            return [.. text[..line], .. block.Replace, .. text[(line + block.Search.Length)..]];
        if (exact.Count > 1)
            throw Ambiguous(exact);

        var loose = Loose(block.Search, text);
        return loose switch
        {
            [var place] => Replace(place, block, text),
            [] => throw Absent(block.Search, text),
            _ => throw Ambiguous([.. loose.Select(place => place.FirstLine)]),
        };
    }

    /// <summary>The lines at which the search starts, letter for letter.</summary>
    public static List<int> Exact(string[] search, string[] text) =>
        [.. Starts(search, text).Where(start => text.AsSpan(start, search.Length).SequenceEqual(search))];

    static IEnumerable<int> Starts(string[] search, string[] text) =>
        Enumerable.Range(0, Math.Max(0, text.Length - search.Length + 1));

    /// <summary>Matches that ignore white space. Those of whole lines win over those within a line.</summary>
    static List<Match> Loose(string[] search, string[] text)
    {
        var positions = text
            .SelectMany((line, row) => Enumerable.Range(0, line.Length).Select(column => (Row: row, Column: column)))
            .Where(at => !char.IsWhiteSpace(text[at.Row][at.Column]))
            .ToArray();
        var (needle, haystack) = (Squeeze(search), Squeeze(text));
        List<Match> places = [];
        for (var at = 0; (at = haystack.IndexOf(needle, at, StringComparison.Ordinal)) >= 0; at++)
        {
            var (first, last) = (positions[at], positions[at + needle.Length - 1]);
            var (before, after) = (text[first.Row][..first.Column], text[last.Row][(last.Column + 1)..]);
            if (!Joined(before, needle) && !Joined(needle, after))
                places.Add(new(first.Row, last.Row, before, after));
        }
        return places.Exists(place => place.WholeLines) ? places.FindAll(place => place.WholeLines) : places;
    }

    // "k = 1" is not found in "k = 10" or "k = 1.5".
    static bool Joined(string left, string right) =>
        left.Length > 0 && right.Length > 0 && InWord(left[^1]) && InWord(right[0]);

    static bool InWord(char c) => char.IsLetterOrDigit(c) || c is '_' or '.';

    static string[] Replace(Match place, Block block, string[] text)
    {
        var assumed = Indent(block.Search.First(line => !string.IsNullOrWhiteSpace(line)));
        var actual = Indent(text[place.FirstLine]);
        var lines = block.Replace.Select(line =>
            line.Length > 0 && line.StartsWith(assumed, StringComparison.Ordinal)
                ? actual + line[assumed.Length..]
                : line);
        if (!place.WholeLines)
            lines = (place.Before + string.Join('\n', lines).Trim() + place.After).Split('\n');
        return [.. text[..place.FirstLine], .. lines, .. text[(place.LastLine + 1)..]];
    }

    static string Indent(string line) => line[..^line.TrimStart().Length];

    static string Squeeze(string[] lines) => string.Concat(string.Concat(lines).Where(c => !char.IsWhiteSpace(c)));

    static PatchException Ambiguous(List<int> lines) => new(
        $"SEARCH matches {lines.Count} places, at lines {string.Join(", ", lines.Take(8).Select(line => line + 1))}. " +
        "Add neighbouring lines until it matches one.");

    static PatchException Absent(string[] search, string[] text)
    {
        var start = Starts(search, text).DefaultIfEmpty().MinBy(start => search
            .Zip(text.Skip(start), (wanted, line) => Levenshtein.GetDistance(wanted.Trim(), line.Trim()))
            .Sum());
        var nearest = text.Skip(start).Take(search.Length).ToArray();
        var stray = search.FirstOrDefault(wanted => !text.Any(line => line.Trim() == wanted.Trim()));
        return new PatchException(
            "SEARCH is not in the current program" + (stray is null ? "" : $", which has no line `{stray.Trim()}`") +
            $". Copy the lines exactly. The nearest, from line {start + 1}, are:\n{string.Join('\n', nearest)}");
    }

    /// <summary>A match, with what shares its first and last line.</summary>
    sealed record Match(int FirstLine, int LastLine, string Before, string After)
    {
        public bool WholeLines => string.IsNullOrWhiteSpace(Before) && string.IsNullOrWhiteSpace(After);
    }
}

using System.Text.RegularExpressions;

namespace RankEvolve.Evolution.Patches;

/// <summary>One SEARCH/REPLACE block of a reply.</summary>
sealed partial record Block(string[] Search, string[] Replace)
{
    public const string Form =
        "<<<<<<< SEARCH\nlines copied from the current program\n=======\ntheir replacement\n>>>>>>> REPLACE";

    // Models miscount the seven characters of a marker. A block that opens with at least this many means its count,
    // which lets it quote lines that look like markers.
    const int DeliberateWidth = 10;

    /// <exception cref="PatchException">A block is incomplete.</exception>
    public static List<Block> Parse(string[] lines)
    {
        List<Block> blocks = [];
        List<int> dividers = [];
        var (opened, width) = (-1, 0);
        for (var i = 0; i < lines.Length; i++)
        {
            var marker = Marker().Match(lines[i]).Groups["run"].Value;
            if (marker.Length == 0 || marker.Length < width)
                continue;
            switch (marker[0])
            {
                case '<' when opened < 0:
                    (opened, width) = (i, marker.Length >= DeliberateWidth ? marker.Length : 0);
                    dividers.Clear();
                    break;
                case '<':
                    throw Malformed(blocks.Count, "has no >>>>>>> REPLACE line");
                case '=':
                    dividers.Add(i);
                    break;
                case '>' when opened < 0:
                    throw Malformed(blocks.Count, "has no <<<<<<< SEARCH line");
                case '>' when dividers is [var divider]:
                    blocks.Add(new(lines[(opened + 1)..divider], lines[(divider + 1)..i]));
                    (opened, width) = (-1, 0);
                    break;
                default:
                    throw Malformed(blocks.Count, $"has {dividers.Count} ======= lines where it needs one");
            }
        }
        return opened < 0 ? blocks : throw Malformed(blocks.Count, "has no >>>>>>> REPLACE line");
    }

    public static bool Opens(string line) => Marker().Match(line).Groups["run"].Value.StartsWith('<');

    public static bool Closes(string line) => Marker().Match(line).Groups["run"].Value.StartsWith('>');

    public override string ToString()
    {
        var quoted = Search.Concat(Replace).Max(line => Marker().Match(line).Groups["run"].Length);
        var width = quoted == 0 ? 7 : Math.Max(DeliberateWidth, quoted + 1);
        string[] lines =
        [
            new string('<', width) + " SEARCH", .. Search, new('=', width), .. Replace,
            new string('>', width) + " REPLACE", "",
        ];
        return string.Join('\n', lines);
    }

    static PatchException Malformed(int index, string cause) =>
        new($"Block {index + 1} {cause}. Write each block as:\n{Form}");

    [GeneratedRegex(@"^\s*(?:(?<run><{5,})\s*SEARCH>?|(?<run>={5,})|(?<run>>{5,})\s*REPLACE`*)\s*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Marker();
}

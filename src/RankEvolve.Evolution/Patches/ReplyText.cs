using System.Text.RegularExpressions;

namespace RankEvolve.Evolution.Patches;

/// <summary>Reads what a reply holds beside its blocks.</summary>
static partial class ReplyText
{
    const int LongestIdea = 160;

    /// <summary>The last fenced ranker class, or the reply's code if it has no fences.</summary>
    public static string? WholeProgram(string[] lines)
    {
        var fences = lines.Index().Where(line => IsFence(line.Item)).Select(line => line.Index).ToArray();
        var pieces = fences.Length > 0
            ? fences.Chunk(2).Where(pair => pair.Length == 2).Select(pair => lines[(pair[0] + 1)..pair[1]])
            : [lines[..(Array.FindLastIndex(lines, line => line.Contains('}') || IsComment(line)) + 1)]];
        return pieces
            .Select(piece => string.Join('\n', piece.SkipWhile(line => !StartOfCode().IsMatch(line))) + "\n")
            .LastOrDefault(RankerClass().IsMatch);
    }

    public static string Idea(string[] lines)
    {
        var prose = Prose(lines).Select(line => Markup().Replace(line, "").Trim()).Where(line => line != "").ToList();
        var labelled = prose.FindIndex(IdeaLabel().IsMatch);
        var idea = labelled >= 0
            ? prose.Skip(labelled).Select(line => IdeaLabel().Replace(line, "")).FirstOrDefault(line => line != "")
            : prose.Select(line => SentenceEnd().Split(line)[0]).FirstOrDefault();
        idea = Blanks().Replace(idea ?? "", " ");
        if (idea.Length <= LongestIdea)
            return idea;
        var lastSpace = idea.LastIndexOf(' ', LongestIdea - 1);
        return idea[..(lastSpace > 0 ? lastSpace : LongestIdea - 1)] + "…";
    }

    static IEnumerable<string> Prose(string[] lines)
    {
        var (inBlock, inFence) = (false, false);
        foreach (var line in lines)
        {
            if (Block.Opens(line) || Block.Closes(line))
                inBlock = Block.Opens(line);
            else if (!inBlock && IsFence(line))
                inFence = !inFence;
            else if (inBlock)
                continue;
            else if (IdeaLabel().IsMatch(Markup().Replace(line, "")))
                yield return line;
            else if (!inFence && StartOfCode().IsMatch(line))
                yield break;
            else if (!inFence && !line.StartsWith('#'))
                yield return line;
        }
    }

    static bool IsFence(string line) => line.TrimStart().StartsWith("```", StringComparison.Ordinal);

    static bool IsComment(string line) => line.TrimStart().StartsWith("//", StringComparison.Ordinal);

    [GeneratedRegex(@"^\s*(//|/\*|(using|namespace|public|internal|sealed|static|class|enum|record|readonly) )")]
    private static partial Regex StartOfCode();

    [GeneratedRegex(@"\bclass\s+\w+\s*(\([^)]*\))?\s*:\s*[\w.]*Ranker\b")]
    private static partial Regex RankerClass();

    [GeneratedRegex(@"^\s*(#+|[-*>])\s+|\*\*|`")]
    private static partial Regex Markup();

    [GeneratedRegex(@"^\s*Idea\s*(:\s*|$)", RegexOptions.IgnoreCase)]
    private static partial Regex IdeaLabel();

    [GeneratedRegex(@"(?<=[.!?])\s+(?=\p{Lu})")]
    private static partial Regex SentenceEnd();

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Blanks();
}

using Microsoft.CodeAnalysis;

namespace RankEvolve.Evaluation.Candidates;

/// <summary>
/// Bounds how deep a ranker nests. Parsing and rewriting recurse, and a stack overflow cannot be caught.
/// </summary>
static class Nesting
{
    public const int MostBrackets = 200;
    public const int MostLevels = 1000;

    /// <summary>Goes by the bare text, because even the lexer recurses inside interpolated strings.</summary>
    public static bool HasTooManyBrackets(string code)
    {
        var (open, angles) = (0, 0);
        foreach (var c in code)
        {
            open = Math.Max(0, open + (c is '(' or '[' or '{' ? 1 : c is ')' or ']' or '}' ? -1 : 0));

            // A "<" may compare, so it stays open only up to the end of its statement.
            angles = c is ';' or '>' ? 0 : angles + (c == '<' ? 1 : 0);
            if (open > MostBrackets || angles > MostLevels)
                return true;
        }
        return false;
    }

    /// <summary>A chain of operators or of branches nests without any bracket.</summary>
    public static bool HasTooManyLevels(SyntaxNode root)
    {
        var level = new List<SyntaxNode> { root };
        for (var depth = 0; depth < MostLevels && level.Count > 0; depth++)
            level = [.. level.SelectMany(node => node.ChildNodes())];
        return level.Count > 0;
    }
}

using Microsoft.CodeAnalysis;

namespace RankEvolve.Targets;

/// <summary>A ranker does what its target cannot. The message has a line for each place, with the reason.</summary>
sealed class TargetException(string message) : Exception(message)
{
    const int LongestQuote = 100;

    public static int LineOf(SyntaxNode node) => node.GetLocation().GetLineSpan().StartLinePosition.Line + 1;

    public static TargetException At(SyntaxNode node, string reason) => At(node.SyntaxTree, LineOf(node), reason);

    public static TargetException At(SyntaxTree tree, int line, string reason)
    {
        var text = tree.GetText().Lines[line - 1].ToString().Trim();
        return new($"Line {line} (`{(text.Length > LongestQuote ? text[..LongestQuote] + "…" : text)}`): {reason}");
    }
}

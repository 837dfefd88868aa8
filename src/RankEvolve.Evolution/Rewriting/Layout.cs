using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace RankEvolve.Evolution.Rewriting;

/// <summary>Spaces, indents and wraps the evolve blocks. It changes only the white space between tokens.</summary>
static class Layout
{
    const int Width = 120;
    const string Indent = "    ";

    /// <summary>One round of changes. The layout is done when a round changes nothing.</summary>
    public static string Step(RankerCode code)
    {
        Func<RankerCode, IEnumerable<TextChange>>[] rules = [BlankSpace, Spacing, Indentation, Wrapping];
        return rules
            .Select(rule => code.With(rule(code).Where(change => code.MayChange(change.Span))))
            .FirstOrDefault(text => text != code.Text, code.Text);
    }

    static IEnumerable<TextChange> BlankSpace(RankerCode code)
    {
        foreach (var line in code.Lines.Skip(1).SkipLast(1).Where(line => !InsideToken(code, line.End)))
        {
            var text = line.ToString().TrimEnd();
            var (above, below) = (Trimmed(line.LineNumber - 1), Trimmed(line.LineNumber + 1));
            if (text == "" && (above is "" or "{" || below == "}"))
                yield return new(line.SpanIncludingLineBreak, "");
            else if (text.Length < line.Span.Length)
                yield return new(TextSpan.FromBounds(line.Start + text.Length, line.End), "");
        }

        string Trimmed(int line) => code.Lines[line].ToString().Trim();
    }

    static bool InsideToken(RankerCode code, int position) => code.Root.FindToken(position).Span.Contains(position);

    static IEnumerable<TextChange> Spacing(RankerCode code)
    {
        foreach (var token in code.Root.DescendantTokens())
        {
            var next = token.GetNextToken();
            if (next == default || token.Parent!.Ancestors().Any(node => node is InterpolatedStringExpressionSyntax))
                continue;
            var gap = TextSpan.FromBounds(token.Span.End, next.SpanStart);
            if (code.Text.AsSpan(gap.Start, gap.Length).ContainsAnyExcept(' ', '\t'))
                continue;
            if (IsOperator(token) || IsOperator(next) || token.Text == "," && next.Text is not ("," or "]" or ">"))
                yield return new(gap, " ");
            else if (token.Text == "(" || next.Text is ")" or "," or ";" && token.Text != ";")
                yield return new(gap, "");
        }
    }

    static bool IsOperator(SyntaxToken token) => token.Text == "=>" || token.Parent
        is BinaryExpressionSyntax or AssignmentExpressionSyntax or EqualsValueClauseSyntax
        or ConditionalExpressionSyntax;

    /// <summary>Moves each outermost misplaced statement or member under its parent, with all of its lines.</summary>
    static IEnumerable<TextChange> Indentation(RankerCode code)
    {
        var done = 0;
        foreach (var node in code.Editable<SyntaxNode>().Where(n => n is StatementSyntax or MemberDeclarationSyntax))
        {
            var (first, actual) = (code.LineAt(node.SpanStart), code.IndentAt(node.SpanStart));
            if (node.SpanStart < done || first.Start + actual.Length != node.SpanStart)
                continue;
            if (Wanted(code, node) is not { } wanted || wanted == actual)
                continue;
            done = node.Span.End;
            for (var row = code.LineAt(node.FullSpan.Start).LineNumber; row <= code.LineAt(done).LineNumber; row++)
            {
                var line = code.Lines[row];
                if (!line.Span.IsEmpty && line.ToString().StartsWith(actual, StringComparison.Ordinal)
                    && (line.Start == 0 || !InsideToken(code, line.Start - 1)))
                {
                    yield return new(new(line.Start, actual.Length), wanted);
                }
            }
        }
    }

    static string? Wanted(RankerCode code, SyntaxNode node) => node.Parent switch
    {
        BlockSyntax block => code.IndentAt(block.SpanStart) + Indent,
        TypeDeclarationSyntax type => code.IndentAt(type.SpanStart) + Indent,
        StatementSyntax or ElseClauseSyntax or BaseMethodDeclarationSyntax =>
            code.IndentAt(node.Parent.SpanStart) + (node is BlockSyntax ? "" : Indent),
        _ => null,
    };

    /// <summary>Breaks each long line at its loosest joint, unless that leaves a stub and a long line.</summary>
    static IEnumerable<TextChange> Wrapping(RankerCode code)
    {
        foreach (var line in code.Lines.Where(line => line.Span.Length > Width))
        {
            var tokens = code.Root.DescendantTokens(line.Span).Where(token => line.Span.Contains(token.Span)).ToList();
            if (tokens.Count == 0 || tokens[^1].Span.End - line.Start <= Width)
                continue;
            var (margin, length) = (code.IndentAt(line.Start), tokens[^1].Span.End - line.Start);
            var joint = tokens.Skip(1)
                .Select(token => (Token: token, Column: token.SpanStart - line.Start))
                .Where(at => at.Column <= Width && at.Column > margin.Length + 2 * Indent.Length)
                .Where(at => Looseness(at.Token) is not null && !at.Token.HasLeadingTrivia)
                .OrderBy(at => at.Column < Width / 3 && length - at.Column + margin.Length + Indent.Length > Width)
                .ThenBy(at => Depth(at.Token))
                .ThenBy(at => Looseness(at.Token))
                .ThenByDescending(at => at.Column)
                .FirstOrDefault().Token;
            if (joint != default)
            {
                var end = code.Text.AsSpan(0, joint.SpanStart).TrimEnd().Length;
                var continues = IsOperator(tokens[0]) && Depth(joint) <= Depth(tokens[0]);
                yield return new(TextSpan.FromBounds(end, joint.SpanStart), $"\n{margin}{(continues ? "" : Indent)}");
            }
        }
    }

    static int Depth(SyntaxToken token) => token.Parent!.Ancestors().Count(node =>
        node is ParenthesizedExpressionSyntax or BaseArgumentListSyntax or ParameterListSyntax);

    static int? Looseness(SyntaxToken token) => token switch
    {
        _ when token.Parent!.Ancestors().Any(node => node is InterpolatedStringExpressionSyntax) => null,
        _ when token.GetPreviousToken().Text is "=>" or "," => 0,
        { Parent: ConditionalExpressionSyntax } => 1,
        { Parent: BinaryExpressionSyntax } => token.Text is "*" or "/" ? 3 : 2,
        _ => null,
    };
}

using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Patches;

namespace RankEvolve.Evolution.Rewriting;

/// <summary>A ranker's source with its syntax tree, its meaning and the parts of it that may change.</summary>
/// <remarks>Rewrites are found in the tree and made in the text, so all else stays as it was written.</remarks>
sealed class RankerCode
{
    readonly IReadOnlyList<TextSpan> blocks;
    bool? compiles;

    public RankerCode(string text)
    {
        Text = text;
        Model = RankerCompiler.Bind(text);
        Root = Model.SyntaxTree.GetRoot();
        blocks = EvolveBlocks.Of(text);
    }

    public string Text { get; }

    public SemanticModel Model { get; }

    public SyntaxNode Root { get; }

    public TextLineCollection Lines => Model.SyntaxTree.GetText().Lines;

    public bool Compiles() =>
        compiles ??= !Model.GetDiagnostics().Any(found => found.Severity == DiagnosticSeverity.Error);

    public bool MayChange(TextSpan span) => blocks.Any(block => block.Contains(span));

    public IEnumerable<T> Editable<T>()
        where T : SyntaxNode => Root.DescendantNodes().OfType<T>().Where(node => MayChange(node.Span));

    public SpecialType TypeOf(SyntaxNode node) => Model.GetTypeInfo(node).Type?.SpecialType ?? SpecialType.None;

    public bool IsReal(SyntaxNode node) => TypeOf(node) is SpecialType.System_Single or SpecialType.System_Double;

    public bool Is<T>(SyntaxNode node) => Model.GetTypeInfo(node).Type.Is<T>();

    public ISymbol? SymbolOf(SyntaxNode node) => Model.GetSymbolInfo(node).Symbol;

    public TextLine LineAt(int position) => Lines.GetLineFromPosition(position);

    public string IndentAt(int position) => string.Concat(LineAt(position).ToString().TakeWhile(char.IsWhiteSpace));

    /// <summary>The text after the changes. One that overlaps an earlier or larger change is left out.</summary>
    public string With(params IEnumerable<TextChange> changes)
    {
        var result = new StringBuilder();
        var at = 0;
        var ordered = changes.OrderBy(c => c.Span.Start).ThenBy(c => !c.Span.IsEmpty).ThenBy(c => -c.Span.Length);
        foreach (var change in ordered.Where(change => change.Span.Start >= at))
        {
            result.Append(Text, at, change.Span.Start - at).Append(change.NewText);
            at = change.Span.End;
        }
        return result.Append(Text, at, Text.Length - at).ToString();
    }

    /// <summary>Deletes a statement or member, with its lines and the comments that are about it alone.</summary>
    public TextChange Delete(SyntaxNode node)
    {
        var (first, last) = (LineAt(node.SpanStart), LineAt(node.Span.End));
        var rest = Text[node.Span.End..last.End].Trim();
        var ownsLines = string.IsNullOrWhiteSpace(Text[first.Start..node.SpanStart]) && (rest == "" || IsComment(rest));
        if (!ownsLines || !MayChange(TextSpan.FromBounds(first.Start, last.EndIncludingLineBreak)))
            return new(node.Span, "");

        var next = LineAt(last.EndIncludingLineBreak);
        if (next.ToString().Trim() is var text && (text is "" or "}" || IsComment(text)))
        {
            while (first.LineNumber > 0 && Lines[first.LineNumber - 1] is var above
                && IsComment(above.ToString()) && MayChange(above.Span))
            {
                first = above;
            }
        }
        return new(TextSpan.FromBounds(first.Start, last.EndIncludingLineBreak), "");
    }

    static bool IsComment(string line) => line.TrimStart().StartsWith("//", StringComparison.Ordinal);
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

/// <summary>The places in a ranker where one float expression can stand for another.</summary>
static class Sites
{
    public static IEnumerable<ExpressionSyntax> All(RankerCode code) => code.Editable<ExpressionSyntax>().Where(node =>
        node is BinaryExpressionSyntax or InvocationExpressionSyntax or ElementAccessExpressionSyntax
            or ConditionalExpressionSyntax or IdentifierNameSyntax or MemberAccessExpressionSyntax
        && node.Parent is not (MemberAccessExpressionSyntax or VariableDeclarationSyntax or ExpressionStatementSyntax)
        && (node.Parent as AssignmentExpressionSyntax)?.Left != node
        && node.FirstAncestorOrSelf<FieldDeclarationSyntax>() is null
        && IsFloat(code, node));

    /// <summary>Whole formulas: what a function returns, a variable starts as, or a term is weighted by.</summary>
    public static IEnumerable<ExpressionSyntax> Formulas(RankerCode code) => All(code).Where(node => node.Parent
        is ArrowExpressionClauseSyntax or LambdaExpressionSyntax or ReturnStatementSyntax or EqualsValueClauseSyntax
        || node.Parent is ArgumentSyntax { Parent.Parent.Parent: ExpressionStatementSyntax });

    /// <summary>The member, or the field being set, that a node belongs to. Relatives have the same homes.</summary>
    public static string Home(SyntaxNode node) => node.AncestorsAndSelf().Select(ancestor => ancestor switch
    {
        AssignmentExpressionSyntax { Parent.Parent.Parent: ConstructorDeclarationSyntax } field =>
            field.Left.ToString(),
        MethodDeclarationSyntax method => method.Identifier.Text,
        LocalFunctionStatementSyntax function => function.Identifier.Text,
        _ => null,
    }).FirstOrDefault(name => name is not null) ?? "the constructor";

    /// <summary>The start of a name for a constant at this place: its loop's channel, or else its home.</summary>
    public static string Stem(SyntaxNode node) => DatasetColumn.StemOf(
        node.FirstAncestorOrSelf<CommonForEachStatementSyntax>()?.Expression is InvocationExpressionSyntax terms
        && terms.Callee() is nameof(Channel.Terms) or nameof(Channel.TermsByToken)
            ? terms.Receiver().ToString()
            : Home(node).Replace("the ", "", StringComparison.Ordinal));

    /// <summary>Short enough for an idea's one line.</summary>
    public static string Quote(SyntaxNode node) => Cut(node.OneLine());

    /// <summary>A node and what replaces it, each from a little before where they differ.</summary>
    public static (string Before, string After) QuoteChange(SyntaxNode node, string replacement)
    {
        const int Context = 20;
        var (before, after) = (node.OneLine(), string.Join(' ', replacement.Split('\n').Select(line => line.Trim())));
        var skipped = before.AsSpan().CommonPrefixLength(after) - Context;
        return skipped > 0 ? (Cut($"…{before[skipped..]}"), Cut($"…{after[skipped..]}")) : (Cut(before), Cut(after));
    }

    static string Cut(string text) => text.Length > 50 ? text[..49] + "…" : text;

    static bool IsFloat(RankerCode code, SyntaxNode node) =>
        code.Model.GetTypeInfo(node).ConvertedType?.SpecialType == SpecialType.System_Single;
}

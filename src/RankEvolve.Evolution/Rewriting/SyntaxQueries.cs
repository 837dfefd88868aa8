using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RankEvolve.Evolution.Rewriting;

static class SyntaxQueries
{
    public static bool Is<T>(this ITypeSymbol? type) =>
        type?.Name == typeof(T).Name && type.ContainingNamespace?.Name == typeof(T).Namespace;

    /// <summary>The name of the method that a node calls on something: "Log" for MathF.Log(x).</summary>
    public static string? Callee(this SyntaxNode? node) =>
        node is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access }
            ? access.Name.Identifier.Text
            : null;

    public static ExpressionSyntax Receiver(this InvocationExpressionSyntax call) =>
        ((MemberAccessExpressionSyntax)call.Expression).Expression;

    public static ExpressionSyntax[] Arguments(this InvocationExpressionSyntax call) =>
        [.. call.ArgumentList.Arguments.Select(argument => argument.Expression)];

    public static bool CallsMath(this InvocationExpressionSyntax call, params ReadOnlySpan<string> names) =>
        call.Callee() is { } name && names.Contains(name) && call.Receiver().ToString() is "Math" or "MathF";

    public static IEnumerable<IdentifierNameSyntax> Names(this SyntaxNode node) =>
        node.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>();

    public static bool Mentions(this SyntaxNode node, string name) =>
        node.Names().Any(use => use.Identifier.Text == name);

    /// <summary>The code on one line, without comments, for a person to read.</summary>
    public static string OneLine(this SyntaxNode node) => string.Concat(node.DescendantTokens().Select(token =>
        token.HasTrailingTrivia && !token.GetNextToken().Text.StartsWith('.') ? token.Text + " " : token.Text)).Trim();
}

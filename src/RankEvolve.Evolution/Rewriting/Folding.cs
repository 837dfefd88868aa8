using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using static RankEvolve.Evolution.Rewriting.Constant;

namespace RankEvolve.Evolution.Rewriting;

/// <summary>Removes arithmetic and parentheses that do nothing. Regrouping would round differently.</summary>
static class Folding
{
    const int Primary = 4;

    public static IEnumerable<TextChange> Changes(RankerCode code) =>
        code.Editable<ExpressionSyntax>().SelectMany(node => Fold(code, node));

    static TextChange[] Fold(RankerCode code, ExpressionSyntax node)
    {
        if (node is ParenthesizedExpressionSyntax group && IsRedundant(group))
            return [new(group.OpenParenToken.Span, ""), new(group.CloseParenToken.Span, "")];
        if (PowerOfNumber(code, node) is { } power && float.IsNormal(power))
            return [new(node.Span, $"({power.ToString(CultureInfo.InvariantCulture)}f)")];
        if (Survivor(node) is not { } kept || !code.IsReal(node))
            return [];
        var folded = code.TypeOf(kept) == code.TypeOf(node) || WidensAnyway(code, node)
            ? $"({kept})"
            : $"(({(code.TypeOf(node) == SpecialType.System_Single ? "float" : "double")})({kept}))";
        if (!kept.GetTrailingTrivia().Any(SyntaxKind.SingleLineCommentTrivia))
            return [new(node.Span, folded)];

        // The survivor's comment stays, and the one on the operand that goes does not.
        var indent = node.GetTrailingTrivia().Any(SyntaxKind.EndOfLineTrivia) ? "" : code.IndentAt(node.Span.End);
        var withComment = TextSpan.FromBounds(node.SpanStart, node.FullSpan.End);
        return [new(withComment, $"{folded}{kept.GetTrailingTrivia()}{indent}")];
    }

    /// <summary>What is left of a factor such as MathF.Pow(rarity / 4, Power) once its statistic is dropped.</summary>
    static float? PowerOfNumber(RankerCode code, ExpressionSyntax node) =>
        node is InvocationExpressionSyntax call && call.CallsMath("Pow") && call.Arguments() is [var x, var exponent]
        && !x.Names().Any() && code.TypeOf(node) == SpecialType.System_Single
        && (code.Model.GetConstantValue(x).Value, code.Model.GetConstantValue(exponent).Value)
            is (IConvertible number, IConvertible power)
            ? MathF.Pow(number.ToSingle(null), power.ToSingle(null))
            : null;

    static ExpressionSyntax? Survivor(ExpressionSyntax node) => node switch
    {
        BinaryExpressionSyntax both => (both.OperatorToken.Text, ValueOf(both.Left), ValueOf(both.Right)) switch
        {
            ("*" or "/", _, 1) or ("+" or "-", _, 0) => both.Left,
            ("*", 1, _) or ("+", 0, _) => both.Right,
            _ => null,
        },
        InvocationExpressionSyntax call when call.CallsMath("Pow") && call.Arguments() is [var x, var exponent] =>
            ValueOf(x) == 1 || ValueOf(exponent) == 1 ? x : null,
        _ => null,
    };

    // Whether an integer in this place is converted to the node's type before anything is done with it.
    static bool WidensAnyway(RankerCode code, ExpressionSyntax node) => node.Parent switch
    {
        BinaryExpressionSyntax both => (both.Left == node ? both.Right : both.Left) is var other
            && code.TypeOf(other) == code.TypeOf(node)
            && other.DescendantNodesAndSelf().OfType<ExpressionSyntax>().All(inner => Survivor(inner) is null),
        ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call } =>
            call.CallsMath("Pow", "Log", "Sqrt", "Exp"),
        ParenthesizedExpressionSyntax group => WidensAnyway(code, group),
        var parent => parent is ArrowExpressionClauseSyntax && code.Model.GetTypeInfo(node) is var type
            && SymbolEqualityComparer.Default.Equals(type.Type, type.ConvertedType),
    };

    static bool IsRedundant(ParenthesizedExpressionSyntax group)
    {
        // In "return(x)" they also keep two words apart.
        if (group.GetFirstToken().GetPreviousToken() is { HasTrailingTrivia: false } before && before.IsKeyword())
            return false;
        var inner = Tightness(group.Expression);
        return inner == Primary || group.Parent switch
        {
            BinaryExpressionSyntax outer when Tightness(outer) > 0 =>
                inner > Tightness(outer) || inner == Tightness(outer) && outer.Left == group,
            AssignmentExpressionSyntax assignment => assignment.Right == group,
            var parent => parent is ArgumentSyntax or ArrowExpressionClauseSyntax or EqualsValueClauseSyntax
                or ReturnStatementSyntax or LambdaExpressionSyntax
                || parent is ConditionalExpressionSyntax && inner > 0,
        };
    }

    static int Tightness(ExpressionSyntax expression) => expression.Kind() switch
    {
        SyntaxKind.IdentifierName or SyntaxKind.NumericLiteralExpression or SyntaxKind.InvocationExpression
            or SyntaxKind.SimpleMemberAccessExpression or SyntaxKind.ElementAccessExpression
            or SyntaxKind.ParenthesizedExpression => Primary,
        SyntaxKind.CastExpression => 3,
        SyntaxKind.MultiplyExpression or SyntaxKind.DivideExpression => 2,
        SyntaxKind.AddExpression or SyntaxKind.SubtractExpression => 1,
        _ => 0,
    };
}

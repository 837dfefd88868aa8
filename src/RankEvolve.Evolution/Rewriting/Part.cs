using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace RankEvolve.Evolution.Rewriting;

enum PartKind { Statement, Factor, Term, Exponent }

/// <summary>
/// Something that a ranker could do without. Switching it off deletes a statement, or puts 1 or 0 in place of an
/// operand, and leaves <see cref="Tidy"/> to clear up.
/// </summary>
sealed record Part(PartKind Kind, SyntaxNode Node, TextChange SwitchOff, bool IsConstant = false)
{
    public static List<Part> In(RankerCode code) =>
        [.. code.Editable<SyntaxNode>().Select(node => Of(code, node)).OfType<Part>()];

    static Part? Of(RankerCode code, SyntaxNode node)
    {
        if (node is StatementSyntax { Parent: BlockSyntax } statement)
            return HasEffect(statement) ? new(PartKind.Statement, node, code.Delete(node)) : null;
        if (node is not ExpressionSyntax operand || KindOf(code, operand) is not { } kind)
            return null;

        // A bare number in a sum is smoothing, which keeps a logarithm or a quotient finite on data not yet seen.
        if (Constant.ValueOf(operand) is { } value && (kind == PartKind.Term || value == 1))
            return null;
        var suffix = code.TypeOf(node) switch
        {
            SpecialType.System_Single => "f",
            SpecialType.System_Double => "d",
            _ => "",
        };
        var neutral = (kind == PartKind.Term ? "0" : "1") + suffix;
        return new(kind, node, new(node.Span, neutral), code.Model.GetConstantValue(node).HasValue);
    }

    // Without a plain assignment a field is null or a value stale: that breaks the ranker and measures nothing.
    static bool HasEffect(StatementSyntax statement) => statement switch
    {
        ExpressionStatementSyntax simple => !simple.Expression.IsKind(SyntaxKind.SimpleAssignmentExpression),
        IfStatementSyntax test => !IsExit(test.Statement),
        _ => statement is CommonForEachStatementSyntax or ForStatementSyntax,
    };

    // A guard is worth nothing until the query that it guards against turns up.
    static bool IsExit(StatementSyntax statement) => statement is ReturnStatementSyntax or ContinueStatementSyntax
        || (statement is BlockSyntax { Statements: [var only] } && IsExit(only));

    static PartKind? KindOf(RankerCode code, ExpressionSyntax operand)
    {
        if (operand.Parent is ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call })
            return call.CallsMath("Pow") && call.Arguments()[^1] == operand ? PartKind.Exponent : null;
        if (operand.Parent is not BinaryExpressionSyntax whole || Role(whole) is not { } kind || !code.IsReal(whole))
            return null;

        // In a * b * c the parts are a, b and c, and not a * b.
        return Role(operand) == kind ? null : kind;
    }

    static PartKind? Role(SyntaxNode operation) => operation.Kind() switch
    {
        SyntaxKind.MultiplyExpression or SyntaxKind.DivideExpression => PartKind.Factor,
        SyntaxKind.AddExpression or SyntaxKind.SubtractExpression => PartKind.Term,
        _ => null,
    };
}

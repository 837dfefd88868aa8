using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace RankEvolve.Evolution.Rewriting;

/// <summary>A named number in an evolve block, and the scale on which it moves.</summary>
/// <param name="Name">As declared.</param>
/// <param name="Value">As written.</param>
/// <param name="Type">Float, double or int.</param>
/// <param name="IsShare">Whether the code takes it from 1, so that it stays between 0 and 1.</param>
/// <param name="Span">Where its value is written.</param>
sealed record Constant(string Name, double Value, SpecialType Type, bool IsShare, TextSpan Span)
{
    const double ShareStep = 0.2;
    const double Smallest = 1e-9, Largest = 1e9;

    public static List<Constant> In(RankerCode code)
    {
        var shares = code.Root.DescendantNodes().OfType<BinaryExpressionSyntax>()
            .Where(node => node.IsKind(SyntaxKind.SubtractExpression) && ValueOf(node.Left) == 1)
            .Select(node => node.Right.ToString())
            .ToHashSet();
        List<Constant> constants = [];
        foreach (var variable in code.Editable<VariableDeclaratorSyntax>())
        {
            var type = code.Model.GetDeclaredSymbol(variable) switch
            {
                IFieldSymbol { IsConst: true } field => field.Type.SpecialType,
                ILocalSymbol { IsConst: true } local => local.Type.SpecialType,
                _ => SpecialType.None,
            };
            if (type is SpecialType.System_Single or SpecialType.System_Double or SpecialType.System_Int32
                && variable.Initializer?.Value is { } written && ValueOf(written) is { } value)
            {
                var name = variable.Identifier.Text;
                var isShare = type != SpecialType.System_Int32 && value is >= 0 and <= 1 && shares.Contains(name);
                constants.Add(new(name, value, type, isShare, written.Span));
            }
        }
        return constants;
    }

    /// <summary>The number that a literal stands for, or null for any other expression.</summary>
    public static double? ValueOf(ExpressionSyntax expression) => expression switch
    {
        // Through its text, because 0.9f widens to 0.8999999761.
        LiteralExpressionSyntax { Token.Value: float or double or int } literal =>
            double.Parse(literal.Token.ValueText, CultureInfo.InvariantCulture),
        PrefixUnaryExpressionSyntax { OperatorToken.Text: "-" } negated => -ValueOf(negated.Operand),
        _ => null,
    };

    public static string Literal(double value, SpecialType type) =>
        value.ToString(CultureInfo.InvariantCulture) + (type == SpecialType.System_Single ? "f" : "");

    public static double Round(double value) =>
        double.Parse(value.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0;

    /// <summary>A rounded value near another. One step adds 0.2 to a share, and doubles any other number.</summary>
    public double Move(double from, double steps)
    {
        if (IsShare)
            return Math.Round(Math.Clamp(from + ShareStep * steps, 0, 1), 2) + 0.0;
        if (Type == SpecialType.System_Int32)
        {
            var size = Math.Round(Math.Abs(from) * Math.Pow(2, steps));
            size = size == Math.Abs(from) ? size + Math.Sign(steps) : size;
            return Math.Clamp(size, from == 0 ? 0 : 1, Largest) * (from < 0 ? -1 : 1);
        }
        return Round(from == 0
            ? ShareStep * steps
            : Math.Sign(from) * Math.Clamp(Math.Abs(from) * Math.Pow(2, steps), Smallest, Largest));
    }

    public TextChange Set(double value) => new(Span, Literal(value, Type));
}

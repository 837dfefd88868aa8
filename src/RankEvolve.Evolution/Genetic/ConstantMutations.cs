using MathNet.Numerics.Distributions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

static class ConstantMutations
{
    /// <summary>Moves one constant, or a few at once, which is the only way along a ridge.</summary>
    public static string? Perturb(Child child)
    {
        // The earlier a constant is declared, the more of the formula it tends to govern.
        var constants = Constant.In(child.Parent).Index()
            .OrderBy(entry => child.Random.NextDouble() * Math.Sqrt(entry.Index + 1))
            .Select(entry => entry.Item)
            .ToList();
        List<string> moves = [];
        foreach (var constant in constants.Take(child.Random.Weighted([(5, 1), (4, 2), (1, 3)])))
        {
            var value = constant.Move(constant.Value, Normal.Sample(child.Random, 0, 1.1));
            if (value == constant.Value)
                continue;
            child.Change(constant.Set(value));
            moves.Add($"{constant.Name} from {constant.Value} to {value}");
        }
        return moves.Count > 0 ? $"move {string.Join(" and ", moves)}" : null;
    }

    /// <summary>Sets a constant of an enum type to another of its members.</summary>
    public static string? SwitchVariant(Child child)
    {
        var code = child.Parent;
        var choices =
            from variable in code.Editable<VariableDeclaratorSyntax>()
            let field = code.Model.GetDeclaredSymbol(variable) as IFieldSymbol
            where field is { IsConst: true, Type.TypeKind: TypeKind.Enum }
            from member in field.Type.GetMembers().OfType<IFieldSymbol>()
            where !Equals(member.ConstantValue, field.ConstantValue)
            select (Variable: variable, Value: $"{field.Type.Name}.{member.Name}");
        if (child.Random.Pick(choices) is not ({ Initializer: { } initializer } chosen, var value))
            return null;
        child.Change(new(initializer.Value.Span, value));
        return $"set {chosen.Identifier.Text} to {value}";
    }
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

/// <summary>Takes something from another program in the prompt, with whatever it needs that the parent lacks.</summary>
static class Crossover
{
    /// <summary>Takes the donor's values for the constants that both have, or goes half-way to them.</summary>
    public static string? Constants(Child child)
    {
        if (child.PickDonor() is not { } donor)
            return null;
        var share = child.Random.Next(2) == 0 ? 1 : 0.5;
        List<string> taken = [];
        var shared = Constant.In(child.Parent).Join(Constant.In(donor), Key, Key, (own, other) => (own, other));
        foreach (var (own, other) in shared)
        {
            if (own.Value == other.Value || child.Random.Next(4) == 0)
                continue;
            var between = own.Value + share * (other.Value - own.Value);
            var value = own.Type == SpecialType.System_Int32 ? Math.Round(between) : Constant.Round(between);
            child.Change(own.Set(value));
            taken.Add($"{own.Name} to {value}");
        }
        return taken.Count > 0 ? $"follow another program: set {string.Join(", ", taken)}" : null;

        static (string, SpecialType) Key(Constant constant) => (constant.Name, constant.Type);
    }

    /// <summary>Adds a factor, term or statement that the parent does not have, where the donor has it.</summary>
    public static string? Part(Child child)
    {
        if (child.PickDonor() is not { } donor)
            return null;
        // A statement that differs only by a constant is one that the parent has, with a new factor in it.
        var novel = Rewriting.Part.In(donor)
            .Where(part => part.Kind != PartKind.Exponent && part.Node is not IdentifierNameSyntax)
            .Where(part => Imports.Needs(child, donor, part.Node)
                .Any(need => part.Kind != PartKind.Statement || !need.IsStatic))
            .ToList();
        var outermost = novel.Where(part => !novel.Exists(other => other != part && other.Node.Contains(part.Node)));
        if (child.Random.Pick(outermost) is not { Node: var node } chosen)
            return null;

        var home = Sites.Home(node);
        if (chosen.Kind == PartKind.Statement)
        {
            var body = child.Members().OfType<MethodDeclarationSyntax>()
                .FirstOrDefault(m => m.Identifier.Text == home)?.Body;
            if (body?.Statements.LastOrDefault(statement => statement.RawKind == node.RawKind) is not { } sibling)
                return null;
            child.InsertAfter(sibling, node.ToString());
        }
        else
        {
            if (child.Random.Pick(Sites.Formulas(child.Parent).Where(site => Sites.Home(site) == home)) is not { } site)
                return null;
            var joint = (BinaryExpressionSyntax)node.Parent!;
            var sign = joint.Right == node ? joint.OperatorToken.Text : chosen.Kind == PartKind.Factor ? "*" : "+";
            child.Replace(site, $"({site}) {sign} ({node})");
            if (node.Names().Any(name => donor.SymbolOf(name) is IFieldSymbol { IsStatic: false }))
                child.MakeInstance(site);
        }
        Imports.Bring(child, donor, node);
        return $"take {Sites.Quote(node)} from another program into {home}";
    }

    /// <summary>Replaces a method, or the making of a field, by the donor's of the same name.</summary>
    public static string? Member(Child child)
    {
        if (child.PickDonor() is not { } donor)
            return null;
        var pairs = Definitions(child.Parent)
            .Join(Definitions(donor), Sites.Home, Sites.Home, (own, other) => (Own: own, Other: other))
            .Where(pair => !pair.Own.IsEquivalentTo(pair.Other, topLevel: false));
        if (child.Random.Pick(pairs) is not ({ } replaced, { } replacement))
            return null;
        child.Change(new(replaced.Span, replacement.ToString()));
        Imports.Bring(child, donor, replacement);
        return $"take {Sites.Home(replaced)} from another program";
    }

    static IEnumerable<SyntaxNode> Definitions(RankerCode code) => code.Editable<SyntaxNode>().Where(node => node
        is MethodDeclarationSyntax
        or AssignmentExpressionSyntax { Parent.Parent.Parent: ConstructorDeclarationSyntax });
}

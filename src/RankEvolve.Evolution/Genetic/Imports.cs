using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

/// <summary>
/// Copies into a child what a piece of another ranker uses. Where the child has a member of the same name, such as
/// K1 or Weight, the piece uses that.
/// </summary>
static class Imports
{
    /// <summary>The fields, methods and constructor's variables that the node names and the child lacks.</summary>
    public static IEnumerable<ISymbol> Needs(Child child, RankerCode donor, SyntaxNode node) => node.Names()
        .Where(name => !child.Declares(name.Identifier.Text))
        .Select(donor.SymbolOf)
        .OfType<ISymbol>()
        .Where(symbol => symbol.DeclaringSyntaxReferences is [var place] && symbol switch
        {
            ILocalSymbol => place.GetSyntax().Parent?.Parent?.Parent?.Parent is ConstructorDeclarationSyntax,
            IMethodSymbol method => method.MethodKind == MethodKind.Ordinary,
            _ => symbol is IFieldSymbol && symbol.ContainingType.BaseType.Is<Ranker>(),
        });

    /// <param name="child">Gets the copies, in the donor's order.</param>
    /// <param name="donor">Where the node is from.</param>
    /// <param name="node">The piece.</param>
    /// <param name="value">What each constant is to be, if not what it is.</param>
    public static void Bring(Child child, RankerCode donor, SyntaxNode node, Func<Constant, double>? value = null)
    {
        var constructor = child.Members().OfType<ConstructorDeclarationSyntax>().FirstOrDefault();
        var constants = Constant.In(donor);
        foreach (var needed in Closure(child, donor, node).OrderBy(needed => needed.SpanStart))
        {
            if (needed.Parent?.Parent is FieldDeclarationSyntax field)
            {
                var declared = constants.Find(one => needed.Span.Contains(one.Span)) is { } known && value is not null
                    ? $"{known.Name} = {Constant.Literal(value(known), known.Type)}"
                    : needed.ToString();
                var comment = field.GetTrailingTrivia().ToString().TrimEnd();
                child.AddField($"{Heading(field)}{field.Modifiers} {field.Declaration.Type} {declared};{comment}");
            }
            else if (needed is MethodDeclarationSyntax && (constructor ?? child.Members().LastOrDefault()) is { } above)
            {
                child.InsertAfter(above, $"{Heading(needed)}{needed}", apart: true);
            }
            else if (needed is StatementSyntax && constructor?.Body?.Statements is [.., var end])
            {
                child.InsertAfter(end, needed.ToString());
            }
        }
    }

    /// <summary>The declarations that a node needs, directly or not, and the statements that fill the fields.</summary>
    static List<SyntaxNode> Closure(Child child, RankerCode donor, SyntaxNode node)
    {
        var makings = donor.Root.DescendantNodes().OfType<ConstructorDeclarationSyntax>()
            .SelectMany(constructor => constructor.Body?.Statements ?? [])
            .ToLookup(statement =>
                statement is ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax { Left: var field } }
                    ? field.ToString()
                    : "");
        List<SyntaxNode> found = [node];
        for (var i = 0; i < found.Count; i++)
        {
            foreach (var symbol in Needs(child, donor, found[i]))
            {
                var declared = symbol.DeclaringSyntaxReferences[0].GetSyntax();
                SyntaxNode[] nodes =
                    symbol is ILocalSymbol ? [declared.Parent!.Parent!] : [declared, .. makings[symbol.Name]];
                found.AddRange(nodes.Except(found).ToList());
            }
        }
        return found[1..];
    }

    // A comment that is a sentence is about the member. Any other names a section of the donor.
    static string Heading(SyntaxNode member) =>
        member.GetLeadingTrivia().ToString().Trim() is [.., '.'] and var comment ? $"{comment}\n    " : "";
}

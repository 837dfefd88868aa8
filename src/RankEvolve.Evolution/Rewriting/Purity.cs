using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RankEvolve.Evolution.Rewriting;

/// <summary>Tells whether code can go unrun. What is not known to be harmless counts as an effect.</summary>
static class Purity
{
    static readonly string[] HarmlessTypes =
    [
        "Math", "MathF", "Single", "Double", "Char", "String", "Enumerable", "Channel", "Corpus", "Scores",
        "AttributeValues", "ImmutableArray", "IndexedChannel", "TokenFilters",
    ];

    public static bool HasNoEffect(RankerCode code, SyntaxNode? node) => node is null || Check(code, node, []);

    static bool Check(RankerCode code, SyntaxNode scope, HashSet<SyntaxNode> seen)
    {
        return !seen.Add(scope) || scope.DescendantNodesAndSelf().All(node => node switch
        {
            AssignmentExpressionSyntax assignment => IsOwn(assignment.Left),
            PrefixUnaryExpressionSyntax { OperatorToken.Text: "++" or "--" } step => IsOwn(step.Operand),
            PostfixUnaryExpressionSyntax { OperatorToken.Text: "++" or "--" } step => IsOwn(step.Operand),
            ArgumentSyntax { RefKindKeyword.Text: "ref" or "out" } argument => IsOwn(argument.Expression),
            SimpleNameSyntax or BaseObjectCreationExpressionSyntax => IsHarmless(code.SymbolOf(node)),
            InvocationExpressionSyntax =>
                code.SymbolOf(node) is IMethodSymbol { MethodKind: not MethodKind.DelegateInvoke },
            _ => true,
        });

        bool IsOwn(ExpressionSyntax target) =>
            code.SymbolOf(target) is ILocalSymbol { IsRef: false } local
            && scope.Span.Contains(local.Locations[0].SourceSpan);

        bool IsHarmless(ISymbol? symbol) => symbol switch
        {
            IMethodSymbol or IPropertySymbol when symbol.DeclaringSyntaxReferences is [var declared] =>
                Check(code, declared.GetSyntax(), seen),
            IMethodSymbol method => method.MethodKind == MethodKind.Constructor
                || !method.ReturnsVoid && HarmlessTypes.Contains(method.ContainingType.Name),
            _ => true,
        };
    }
}

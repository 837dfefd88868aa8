using Microsoft.CodeAnalysis;

namespace RankEvolve.Evaluation.Containment;

static class Symbols
{
    /// <summary>Whether the ranker's own source declares the symbol.</summary>
    public static bool IsDeclaredHere(this ISymbol symbol) => symbol.ContainingAssembly is ISourceAssemblySymbol;

    public static bool IsEngine(this ISymbol symbol) =>
        !symbol.IsDeclaredHere() && symbol.ContainingNamespace?.Name == nameof(RankEvolve);

    /// <summary>The functions and types that the symbol is written inside, innermost first.</summary>
    public static IEnumerable<ISymbol> Enclosing(this ISymbol symbol)
    {
        for (var outer = symbol.ContainingSymbol; outer is not null; outer = outer.ContainingSymbol)
            yield return outer;
    }

    public static IEnumerable<IOperation> Ancestors(this IOperation operation)
    {
        for (var parent = operation.Parent; parent is not null; parent = parent.Parent)
            yield return parent;
    }
}

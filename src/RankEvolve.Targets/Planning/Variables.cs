using Microsoft.CodeAnalysis;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.Planning;

/// <summary>What the variables of one call or loop stand for.</summary>
sealed class Variables(Variables? outer = null)
{
    readonly Dictionary<ISymbol, object> values = new(SymbolEqualityComparer.Default);

    public object? Find(ISymbol symbol) => values.GetValueOrDefault(symbol) ?? outer?.Find(symbol);

    public bool Declares(ISymbol symbol) => values.ContainsKey(symbol);

    public void Set(ISymbol symbol, object value)
    {
        if (value is ChannelRecipe channel && symbol is not IParameterSymbol)
            channel.Name ??= symbol.Name;
        values[symbol] = value;
    }
}

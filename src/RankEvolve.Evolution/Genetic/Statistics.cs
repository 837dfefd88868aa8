using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

/// <summary>A positive float that says something about a term, document or query.</summary>
/// <param name="Name">The start of a constant's name.</param>
/// <param name="Meaning">For a comment.</param>
/// <param name="Code">An expression.</param>
/// <param name="Spread">Roughly how far its logarithm varies, so that a new factor can start out mild.</param>
/// <param name="ReadsChannel">Whether a static method would lack what it needs.</param>
sealed record Statistic(string Name, string Meaning, string Code, double Spread, bool ReadsChannel = false);

/// <summary>The terminals of the genetic program: what the variables in scope at a place can tell.</summary>
static class Statistics
{
    public static List<Statistic> At(RankerCode code, SyntaxNode place, bool ships)
    {
        var variables = code.Model.LookupSymbols(place.SpanStart)
            .Where(symbol => symbol is not ILocalSymbol || symbol.Locations[0].SourceSpan.End < StartOfStatement(place))
            .Where(symbol => symbol.Locations is [{ IsInSource: true }])
            .OrderBy(symbol => symbol is IFieldSymbol)
            .ThenBy(symbol => symbol.Locations[0].SourceSpan.Start)
            .Select(symbol => (symbol.Name, Type: TypeOf(symbol)))
            .ToList();
        var (term, query) = (Find<Term>(), Find<Query>());
        var channel = ships ? ScoredChannel(code, place) : Find<Channel>();
        var (tf, doc) = (Integer("tf"), Integer("doc"));

        List<Statistic> found = [];
        if (term is not null)
        {
            found.Add(new("Burst", "how often the term repeats where it occurs", $"(float){term}.Cf / {term}.Df", 0.4));
            if (!ships)
                found.Add(new("Spelling", "the term's length in letters", $"{term}.Text.Length / 6f", 0.5));

            // Impacts are made once for all queries.
            if (tf is null)
                found.Add(new("Repeat", "the term's repeats in the query", $"{term}.Count", 0.5));
        }
        if (term is not null && channel is not null)
        {
            var (df, n) = ($"{term}.Df", $"{channel}.DocumentCount");
            found.Add(new("Rarity", "the term's rarity", $"MathF.Log(1 + (float){n} / {df}) / 4", 0.5, !ships));
            found.Add(new("Presence", "the share of documents with the term", $"(float){df} / {n}", 2, !ships));
        }
        if (tf is not null)
            found.Add(new("Frequency", "the term's frequency in the document", tf, 0.7));
        if (doc is not null && channel is not null)
        {
            var length = $"({channel}.Length({doc}) + 1) / ({channel}.AverageLength + 1)";
            found.Add(new("Length", "the document's length against the mean", length, 0.6, !ships));
        }
        if (query is not null && !ships)
            found.Add(new("QueryLength", "the query's length", $"({query}.Words.Length + 1) / 10f", 1));
        return found;

        string? Find<T>() => variables.Find(variable => variable.Type.Is<T>()).Name;

        // The contract gives both a frequency and a document as a number, so only the name tells them apart.
        string? Integer(string name) => variables.Find(variable =>
            variable.Type?.SpecialType is SpecialType.System_Int32 or SpecialType.System_Single
            && (variable.Name == name || variable.Name == ContractName(code, place, name))).Name;
    }

    /// <summary>The one channel whose statistics a script would see here.</summary>
    static string? ScoredChannel(RankerCode code, SyntaxNode place) => place.Ancestors().Select(node => node switch
    {
        ForEachStatementSyntax { Expression: InvocationExpressionSyntax terms } when terms.Callee() is not null =>
            terms.Receiver().ToString(),
        InvocationExpressionSyntax call when call.Callee() == nameof(Channel.Impacts) => call.Receiver().ToString(),
        MethodDeclarationSyntax method => method.ParameterList.Parameters
            .FirstOrDefault(parameter => code.Is<IndexedChannel>(parameter.Type!))?.Identifier.Text,
        _ => null,
    }).FirstOrDefault(name => name is not null);

    static string? ContractName(RankerCode code, SyntaxNode place, string role)
    {
        var lambda = place.FirstAncestorOrSelf<LambdaExpressionSyntax>();
        if (lambda is null || code.SymbolOf(lambda) is not IMethodSymbol { Parameters: var parameters })
            return null;
        var position = (lambda.Parent?.Parent?.Parent.Callee(), role) switch
        {
            (nameof(Channel.Impacts), "tf") => 1,
            (nameof(Channel.Impacts), "doc") => 2,
            (nameof(Scores.Rescore) or nameof(Corpus.PerDocument), "doc") => 0,
            _ => -1,
        };
        return parameters.ElementAtOrDefault(position)?.Name;
    }

    static int StartOfStatement(SyntaxNode place) =>
        (place.FirstAncestorOrSelf<StatementSyntax>() ?? place).SpanStart;

    static ITypeSymbol? TypeOf(ISymbol symbol) =>
        (symbol as ILocalSymbol)?.Type ?? (symbol as IParameterSymbol)?.Type ?? (symbol as IFieldSymbol)?.Type;
}

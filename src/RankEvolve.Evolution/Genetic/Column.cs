using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

/// <summary>A field or an attribute of the documents, and how code can spell it.</summary>
sealed record Column(string Name)
{
    public string Literal => SymbolDisplay.FormatLiteral(Name, quote: true);

    /// <summary>The start of a constant's name: "ListPrice" for list_price.</summary>
    public string Stem => string.Concat(
        string.Concat(Name.Select(c => char.IsAsciiLetterOrDigit(c) ? c : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => char.ToUpperInvariant(word[0]) + word[1..])) is var stem && stem is [>= 'A', ..]
        ? stem
        : $"Column{stem}";

    /// <summary>The fields that a ranker asks for, or tells apart in its impacts over fields.</summary>
    public static IEnumerable<Column> Fields(RankerCode code) => Of(
        code,
        Calls(code, nameof(Corpus.Field)).SelectMany(call => call.Arguments()).Concat(
            Calls(code, nameof(Corpus.FieldImpacts)).SelectMany(call => call.DescendantNodes())
                .OfType<ConstantPatternSyntax>().Select(pattern => pattern.Expression)));

    public static IEnumerable<Column> Attributes(RankerCode code) =>
        Of(code, Calls(code, nameof(Corpus.Attribute)).SelectMany(call => call.Arguments()));

    static IEnumerable<InvocationExpressionSyntax> Calls(RankerCode code, string method) => code.Root.DescendantNodes()
        .OfType<InvocationExpressionSyntax>()
        .Where(call => call.Callee() == method && code.Is<Corpus>(call.Receiver()));

    static IEnumerable<Column> Of(RankerCode code, IEnumerable<SyntaxNode> names) => names
        .Select(name => code.Model.GetConstantValue(name).Value).OfType<string>().Distinct()
        .Select(name => new Column(name));
}

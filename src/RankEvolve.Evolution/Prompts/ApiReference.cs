using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RankEvolve.Evolution.Prompts;

/// <summary>
/// The contract's public signatures with their summaries, read from its source so that they cannot drift.
/// </summary>
static partial class ApiReference
{
    public static string Text { get; } = string.Join('\n', Embedded.Files.Names
        .Where(name => name.StartsWith("contract/", StringComparison.Ordinal))
        .Order(StringComparer.Ordinal)
        .SelectMany(name =>
            SyntaxFactory.ParseCompilationUnit(Embedded.Files.Text(name)).DescendantNodes().OfType<TypeDeclarationSyntax>())
        .Where(IsPublic)
        .SelectMany(Describe));

    static IEnumerable<string> Describe(TypeDeclarationSyntax type) =>
    [
        $"{(type is RecordDeclarationSyntax ? "struct" : "class")} {type.Identifier}{type.ParameterList}"
            + $"{(type.BaseList is null ? "" : $" {type.BaseList}")} // {Summary(type)}",
        .. type.Members.Where(member => IsPublic(member) && Summary(member).Length > 0)
            .Select(member => $"    {Signature(member)} // {Summary(member)}"),
    ];

    static string Signature(MemberDeclarationSyntax member) => member switch
    {
        MethodDeclarationSyntax method =>
            $"{method.ReturnType} {method.Identifier}{method.ParameterList.NormalizeWhitespace()}",
        PropertyDeclarationSyntax property => $"{property.Type} {property.Identifier}",
        IndexerDeclarationSyntax indexer => $"{indexer.Type} this{indexer.ParameterList}",
        _ => throw new NotSupportedException($"The API reference cannot show a {member.Kind()}."),
    };

    static bool IsPublic(MemberDeclarationSyntax member) => member.Modifiers.Any(SyntaxKind.PublicKeyword);

    static string Summary(MemberDeclarationSyntax member)
    {
        var summary = SummaryTag().Match(member.GetLeadingTrivia().ToString().Replace("///", "")).Groups[1].Value;
        return string.Join(
            ' ', Link().Replace(summary, "$1").Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
    }

    [GeneratedRegex("<summary>(.*)</summary>", RegexOptions.Singleline)]
    private static partial Regex SummaryTag();

    [GeneratedRegex("""<see cref="(\w+)"/>""")]
    private static partial Regex Link();
}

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
    static readonly TypeDeclarationSyntax[] Types =
    [
        .. from name in Embedded.Files.Names.Order(StringComparer.Ordinal)
           where name.StartsWith("contract/", StringComparison.Ordinal)
           let file = SyntaxFactory.ParseCompilationUnit(Embedded.Files.Text(name))
           from type in file.DescendantNodes().OfType<TypeDeclarationSyntax>()
           where IsPublic(type)
           select type,
    ];

    public static string Text => Without([]);

    /// <summary>Leaves out these types and each member that names one, since a run has no such evidence.</summary>
    public static string Without(IReadOnlyList<string> hidden) => string.Join(
        '\n', Types.Where(type => !hidden.Contains(type.Identifier.Text)).SelectMany(type => Describe(type, hidden)));

    static IEnumerable<string> Describe(TypeDeclarationSyntax type, IReadOnlyList<string> hidden) =>
    [
        $"{(type is RecordDeclarationSyntax ? "struct" : "class")} {type.Identifier}{type.ParameterList}"
            + $"{(type.BaseList is null ? "" : $" {type.BaseList}")} // {Summary(type)}",
        .. from member in type.Members
           where IsPublic(member) && Summary(member).Length > 0
           let signature = Signature(member)
           where !hidden.Intersect(signature.Split(' ', '(')).Any()
           select $"    {signature} // {Summary(member)}",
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

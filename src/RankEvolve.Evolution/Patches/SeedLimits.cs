using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Patches;

enum SeedKind
{
    /// <summary>Anything between the markers may change.</summary>
    Freeform,

    /// <summary>The members between the markers may change, but not the pipeline that calls them.</summary>
    Composable,

    /// <summary>Only the values of the constants between the markers may change.</summary>
    Constrained,

    /// <summary>Anything between the markers may change, so long as the target that it names can run it.</summary>
    Shippable,
}

/// <summary>Holds a child to the freedom that its seed declares in a <c>// SEED-KIND:</c> comment.</summary>
static partial class SeedLimits
{
    /// <exception cref="InputException">The comment names no kind.</exception>
    public static SeedKind KindOf(string seed) => KindName(seed) switch
    {
        "freeform" => SeedKind.Freeform,
        "composable" => SeedKind.Composable,
        "constrained" => SeedKind.Constrained,
        _ when TargetOf(seed) is not null => SeedKind.Shippable,
        var other => throw new InputException(
            $"The seed's SEED-KIND comment says \"{other}\". Use freeform, composable, constrained or "
            + $"{string.Join(" or ", Enum.GetValues<Target>().Select(target => target.Name))}."),
    };

    public static string KindName(string seed) =>
        Marker().Match(seed) is { Success: true } marker ? marker.Groups[1].Value.ToLowerInvariant() : "freeform";

    public static Target? TargetOf(string seed) => TargetTraits.Named(KindName(seed));

    /// <summary>Why the child oversteps its seed's limits, in words for a model, or null if it does not.</summary>
    public static string? Violation(string seed, string child)
    {
        var kind = KindOf(seed);
        if (kind == SeedKind.Freeform)
            return null;
        if (TargetOf(seed) is { } target)
            return target.Violation(child, Production.IsReorderedBy(seed));
        var rule = kind == SeedKind.Constrained
            ? "This seed is constrained: change only the values of its const fields, to other numbers or to other " +
                "members of their enums. Add, remove and rewrite nothing else."
            : "This seed is composable: its pipeline is fixed. Rewrite or add whole members between the " +
                "EVOLVE-BLOCK markers, and keep the signatures that the pipeline calls.";

        try
        {
            EvolveBlocks.Confine(seed, child);
        }
        catch (PatchException refusal)
        {
            return $"{refusal.Message} {rule}";
        }
        var stray = kind == SeedKind.Constrained ? FirstChange(seed, child) : FirstUnpairedBrace(child);
        if (stray is not { } token)
            return null;
        var line = SourceText.From(child).Lines.GetLineFromPosition(token.SpanStart);
        return $"Line {line.LineNumber + 1} (`{line.ToString().Trim()}`) goes beyond the seed's limits. {rule}";
    }

    static SyntaxToken? FirstChange(string seed, string child) => WithoutConstantValues(child)
        .Zip(WithoutConstantValues(seed))
        .Where(pair => pair.First.Text != pair.Second.Text)
        .Select(pair => (SyntaxToken?)pair.First)
        .FirstOrDefault();

    // Both sequences end in the end-of-file token, so a longer one differs from the shorter before that is used up.
    static IEnumerable<SyntaxToken> WithoutConstantValues(string source) => RankerCompiler.Parse(source).GetRoot()
        .DescendantTokens(node =>
            node is not EqualsValueClauseSyntax { Parent.Parent.Parent: FieldDeclarationSyntax field } ||
            !field.Modifiers.Any(SyntaxKind.ConstKeyword));

    // A block that closed the class could leave the pipeline in another one, which never runs.
    static SyntaxToken? FirstUnpairedBrace(string child)
    {
        var tokens = SyntaxFactory.ParseTokens(child).ToList();
        foreach (var block in EvolveBlocks.Of(child))
        {
            var open = new Stack<SyntaxToken>();
            foreach (var token in tokens.Where(token => block.Contains(token.Span)))
            {
                if (token.IsKind(SyntaxKind.OpenBraceToken))
                    open.Push(token);
                else if (token.IsKind(SyntaxKind.CloseBraceToken) && !open.TryPop(out _))
                    return token;
            }
            if (open.TryPop(out var unclosed))
                return unclosed;
        }
        return null;
    }

    [GeneratedRegex(@"^\s*//\s*SEED-KIND:[ \t]*(\S+)", RegexOptions.Multiline)]
    private static partial Regex Marker();
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Genetic;

/// <summary>The edits that one operator makes to a parent. <see cref="Tidy"/> sees to parentheses and layout.</summary>
sealed class Child(RankerCode parent, IReadOnlyList<string> others, Random random)
{
    readonly List<TextChange> changes = [];

    // Its members, and the variables of its constructor.
    readonly HashSet<string> declared =
    [
        .. parent.Root.DescendantNodes().Select(node => node switch
        {
            MethodDeclarationSyntax method => method.Identifier.Text,
            VariableDeclaratorSyntax variable when variable.FirstAncestorOrSelf<MethodDeclarationSyntax>() is null =>
                variable.Identifier.Text,
            _ => "",
        }),
    ];

    public RankerCode Parent => parent;

    public PartLibrary Library { get; init; } = PartLibrary.Plain;

    public Random Random => random;

    /// <summary>The search engine that must be able to run it.</summary>
    public Target? Target { get; } = SeedLimits.TargetOf(parent.Text);

    public bool Ships => Target is not null;

    public string Text => parent.With(changes);

    /// <summary>The ranker after one edit that draws nothing at random.</summary>
    public static RankerSource Edit(RankerSource ranker, Action<Child> edit)
    {
        var child = new Child(new RankerCode(ranker.Code), [], new Random(0));
        edit(child);
        return ranker with { Code = Tidy.Of(child.Text) };
    }

    public static string Lowered(string stem) => char.ToLowerInvariant(stem[0]) + stem[1..];

    public RankerCode? PickDonor() => random.Pick(others.Where(other => other != parent.Text)) is { } donor
        ? new RankerCode(donor.ReplaceLineEndings("\n"))
        : null;

    public void Change(TextChange change) => changes.Add(change);

    public void Replace(SyntaxNode expression, string text) => Change(new(expression.Span, $"({text})"));

    /// <summary>Adds a statement or member on the line after another, or a line later to set it apart.</summary>
    public void InsertAfter(SyntaxNode node, string text, bool apart = false) => Change(new(
        new(parent.LineAt(node.Span.End).End, 0), $"{(apart ? "\n" : "")}\n{parent.IndentAt(node.SpanStart)}{text}"));

    public bool Declares(string name) => declared.Contains(name);

    public bool HasName(string name) => parent.Root.DescendantTokens().Any(token => token.Text == name);

    public string NewName(string stem) =>
        Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? stem : stem + n).First(name => !HasName(name));

    /// <summary>Declares a number and returns its name. Where no member can be added, it returns the number.</summary>
    public string NewConstant(string stem, double value, string comment, SpecialType type = SpecialType.System_Single)
    {
        var (name, literal) = (NewName(stem), Constant.Literal(value, type));
        var keyword = type == SpecialType.System_Int32 ? "int" : "float";
        return AddField($"const {keyword} {name} = {literal}; // {comment}") ? name : $"({literal})";
    }

    /// <summary>Adds a field after the last of its sort, constant or not. False if no member may be added.</summary>
    public bool AddField(string declaration)
    {
        var members = Members().ToList();
        var isConstant = declaration.StartsWith("const ", StringComparison.Ordinal);
        var last = members.OfType<FieldDeclarationSyntax>()
            .LastOrDefault(field => !isConstant || field.Modifiers.Any(SyntaxKind.ConstKeyword));
        if (last is not null)
            InsertAfter(last, declaration);
        else if (members is [var first, ..])
            Change(new(new(first.SpanStart, 0), $"{declaration}\n\n{parent.IndentAt(first.SpanStart)}"));
        return members.Count > 0;
    }

    /// <summary>The members of the ranker's class that may change.</summary>
    public IEnumerable<MemberDeclarationSyntax> Members() => parent.Editable<MemberDeclarationSyntax>()
        .Where(member =>
            member.Parent is ClassDeclarationSyntax { BaseList: not null, Parent: not TypeDeclarationSyntax });

    /// <summary>Lets the method around a node read the ranker's fields.</summary>
    public void MakeInstance(SyntaxNode node)
    {
        var modifiers = node.FirstAncestorOrSelf<MethodDeclarationSyntax>()?.Modifiers ?? default;
        foreach (var word in modifiers.Where(word => word.Text == "static" && parent.MayChange(word.Span)))
            Change(new(TextSpan.FromBounds(word.SpanStart, word.FullSpan.End), ""));
    }
}

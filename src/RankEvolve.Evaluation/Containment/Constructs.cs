using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RankEvolve.Evaluation.Containment;

/// <summary>The parts of C# itself that reach beyond a ranker's job.</summary>
static class Constructs
{
    const MethodImplOptions InliningHints =
        MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    static readonly string[] BaseClasses = ["Object", "Ranker", "Exception", "Comparer", "EqualityComparer"];

    public static IEnumerable<Violation> Violations(SemanticModel model)
    {
        var root = model.SyntaxTree.GetRoot();
        foreach (var item in root.DescendantNodesAndTokens())
        {
            var reason = item.AsNode() switch
            {
                AttributeSyntax attribute => Attribute(attribute, model),
                BaseTypeSyntax { Parent.Parent: TypeDeclarationSyntax } parent => BaseType(parent, model),
                _ => Reason(item.Kind()),
            };
            if (reason is not null)
                yield return Violation.At(item, reason);
        }

        // Conditional code would let the file that was checked differ from the one that a user's project builds.
        for (var directive = root.GetFirstDirective(); directive is not null; directive = directive.GetNextDirective())
        {
            if (directive.Kind() is not (SyntaxKind.RegionDirectiveTrivia or SyntaxKind.EndRegionDirectiveTrivia
                or SyntaxKind.NullableDirectiveTrivia or SyntaxKind.PragmaWarningDirectiveTrivia))
            {
                yield return Violation.At(directive, $"#{directive.DirectiveNameToken} is not allowed. Remove it.");
            }
        }
    }

    static string? Reason(SyntaxKind kind) => kind switch
    {
        SyntaxKind.UnsafeKeyword => "unsafe code is not allowed. Use arrays and spans.",
        SyntaxKind.ExternKeyword => "extern is not allowed, since a ranker makes no native calls. Write it in C#.",
        SyntaxKind.AsyncKeyword or SyntaxKind.LockKeyword or SyntaxKind.VolatileKeyword =>
            $"{SyntaxFacts.GetText(kind)} is not allowed. {AllowList.NoThreads}",
        SyntaxKind.TypeOfKeyword or SyntaxKind.MakeRefKeyword or SyntaxKind.RefValueKeyword
            or SyntaxKind.RefTypeKeyword or SyntaxKind.ArgListKeyword =>
            $"{SyntaxFacts.GetText(kind)} is not allowed. {AllowList.NoReflection}",
        SyntaxKind.DestructorDeclaration => "A finalizer is not allowed, since it runs at no fixed time. Remove it.",
        SyntaxKind.EventKeyword => "An event is not allowed. Call the method directly.",
        SyntaxKind.ExtensionKeyword => "An extension block is not allowed. Write a static method.",
        _ => null,
    };

    static string? Attribute(AttributeSyntax attribute, SemanticModel model)
    {
        var type = model.GetTypeInfo(attribute).Type;
        var harmless = type is not null && !type.IsDeclaredHere() && type.Name switch
        {
            "FlagsAttribute" or "ObsoleteAttribute" or "SuppressMessageAttribute" or "PureAttribute" => true,
            nameof(EvolvedWithAttribute) => true,
            "MethodImplAttribute" => attribute.ArgumentList?.Arguments is [var options] &&
                model.GetConstantValue(options.Expression).Value is int flags && (flags & ~(int)InliningHints) == 0,
            _ => false,
        };
        return harmless ? null : $"The attribute [{attribute}] is not allowed. Remove it.";
    }

    // A subclass would get its base's constructor and virtual members without naming them.
    static string? BaseType(BaseTypeSyntax parent, SemanticModel model) =>
        model.GetTypeInfo(parent.Type).Type is { } type && !type.IsDeclaredHere() &&
        !(AllowList.Allows(type) && (type.TypeKind == TypeKind.Interface || BaseClasses.Contains(type.Name)))
            ? $"Deriving from {type.Name} is not allowed. Write a class of your own, with fields for what it needs."
            : null;
}

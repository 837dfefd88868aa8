using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RankEvolve.Evaluation.Containment;

/// <summary>What types and methods can do to memory, as far as their signatures tell.</summary>
static partial class Library
{
    /// <summary>Whether a value of the type may lead to memory that a ranker can change.</summary>
    public static bool Refers(ITypeSymbol? type) =>
        type is not null && type.SpecialType is not (SpecialType.System_String or SpecialType.System_Void) &&
        (type.IsRefLikeType || !type.IsUnmanagedType) &&
        (type.IsDeclaredHere() || !type.IsEngine() && type.Name is not ("Regex" or "StringComparer"));

    /// <summary>The types that a value of this type holds directly.</summary>
    public static IEnumerable<ITypeSymbol> Contents(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => [array.ElementType],
        INamedTypeSymbol { IsAnonymousType: true } => type.GetMembers().OfType<IPropertySymbol>().Select(p => p.Type),
        INamedTypeSymbol { DelegateInvokeMethod: { } invoke } => [invoke.ReturnType],
        INamedTypeSymbol named when named.IsDeclaredHere() =>
            named.OriginalDefinition.GetMembers().OfType<IFieldSymbol>().Select(field => field.Type),
        INamedTypeSymbol named => [.. named.TypeArguments, .. named.ContainingType?.TypeArguments ?? []],
        _ => [],
    };

    /// <summary>Whether a library method may change the object that it is called on.</summary>
    public static bool WritesReceiver(IMethodSymbol method) =>
        method.MethodKind != MethodKind.DelegateInvoke && !Reader().IsMatch(method.Name) &&
        !ReadOnlyType().IsMatch(method.ContainingType.Name);

    /// <summary>Whether a library method may change what it is given for this parameter.</summary>
    public static bool Writes(IParameterSymbol parameter)
    {
        var method = (IMethodSymbol)parameter.ContainingSymbol;
        var isBuffer = parameter.OriginalDefinition.Type is IArrayTypeSymbol or { Name: "Array" or "Span" or "Memory" };
        var isSource = parameter.Name.StartsWith("source", StringComparison.Ordinal);
        return method.ContainingType.Name switch
        {
            _ when method.MethodKind is MethodKind.Constructor or MethodKind.DelegateInvoke => false,
            _ when parameter.Name.StartsWith("destination", StringComparison.Ordinal) => isBuffer,
            _ when method.Name is "CopyTo" or "TryCopyTo" => isBuffer && !isSource,
            "CollectionExtensions" => parameter.Ordinal == 0 && !Reader().IsMatch(method.Name),
            "Array" or "Random" or "MemoryExtensions" => isBuffer && !isSource && !Reader().IsMatch(method.Name),
            _ => parameter.Type.Name == "Span",
        };
    }

    /// <summary>Whether a library method's result is a new collection, whatever it was made from.</summary>
    public static bool ReturnsNew(IMethodSymbol method) => method.MethodKind != MethodKind.DelegateInvoke &&
        (method.IsEngine() || method.Name == "Clone" ||
            method.OriginalDefinition.ReturnType is IArrayTypeSymbol or { Name: "List" or "Dictionary" or "HashSet" });

    /// <summary>Whether a library method may hold on to an argument itself, and not only read its items.</summary>
    public static bool Keeps(IParameterSymbol parameter) =>
        parameter.OriginalDefinition.Type is ITypeParameterSymbol or { SpecialType: SpecialType.System_Object } ||
        parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.DelegateInvoke };

    public static bool IsDispatched(IMethodSymbol method) => method.IsAbstract || method.IsVirtual || method.IsOverride;

    public static bool IsPrimaryConstructor(ISymbol symbol) =>
        symbol is IMethodSymbol { MethodKind: MethodKind.Constructor, DeclaringSyntaxReferences: [var syntax] } &&
        syntax.GetSyntax() is TypeDeclarationSyntax;

    [GeneratedRegex("^(Get(Enumerator|Value|Range|Length|LongLength|UpperBound|LowerBound|At|ViewBetween|$)|" +
        "TryGetValue|Contains|(Last)?IndexOf|Find|Exists|TrueForAll|BinarySearch|To|As|Is|Overlaps|(Try)?Peek|" +
        "(Set|Sequence)?Equal|(Try)?CopyTo|Slice|ForEach|ConvertAll|Compare|Clone|Count|" +
        "(Starts|Ends)With|Deconstruct)")]
    private static partial Regex Reader();

    [GeneratedRegex("^(I?ReadOnly|Immutable|Frozen)")]
    private static partial Regex ReadOnlyType();
}

using System.Collections.Frozen;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace RankEvolve.Evaluation.Containment;

/// <summary>
/// The library that a ranker may use. It is checked on bound operations, so an alias, a static import or an inferred
/// type changes nothing, and a type that is not listed cannot even be held in a variable.
/// </summary>
static class AllowList
{
    public const string NoThreads = "The engine spreads queries over threads itself; write plain sequential code.";
    public const string NoReflection = "A ranker may not use reflection or dynamic; name types and members directly.";

    const string NoChance = "The same query must always get the same scores; give Random a constant seed.";
    const string NoHashCodes = "Hash codes differ between processes; use Term.Id, or key on a tuple or a record.";

    static readonly FrozenSet<string> Types = new Dictionary<string, string>
    {
        ["RankEvolve"] = "Ranker Corpus Channel Query Term Posting Impacts Accumulator Scores ScoredDoc " +
            "TermWeights AttributeValues IndexedChannel TokenFilters JudgedQueries JudgedWord Precedent " +
            "Vectors Cosines Signal EvolvedWithAttribute",
        ["System"] = "Object Void Boolean Char String SByte Byte Int16 UInt16 Int32 UInt32 Int64 UInt64 Int128 " +
            "UInt128 IntPtr UIntPtr Half Single Double Decimal Enum ValueType Nullable Math MathF MidpointRounding " +
            "Convert BitConverter Array ArraySegment Span ReadOnlySpan Memory ReadOnlyMemory MemoryExtensions " +
            "Index Range Tuple ValueTuple Func Action Predicate Comparison Converter Random CharEnumerator " +
            "StringComparer StringComparison StringSplitOptions StringNormalizationExtensions IComparable " +
            "IEquatable IDisposable IFormatProvider Exception ArgumentException ArgumentNullException " +
            "ArgumentOutOfRangeException InvalidOperationException NotSupportedException NotImplementedException",
        ["System.Collections"] = "BitArray IEnumerable IEnumerator",
        ["System.Collections.Frozen"] = "FrozenSet FrozenDictionary",
        ["System.Collections.Immutable"] = "ImmutableArray ImmutableList",
        ["System.Collections.ObjectModel"] = "ReadOnlyCollection ReadOnlyDictionary",
        ["System.Globalization"] = "CultureInfo CharUnicodeInfo UnicodeCategory NumberStyles",
        ["System.Linq"] = "Enumerable ImmutableArrayExtensions IGrouping ILookup IOrderedEnumerable",
        ["System.Numerics"] = "BitOperations",
        ["System.Runtime.CompilerServices"] = "DefaultInterpolatedStringHandler",
        ["System.Text"] = "StringBuilder Rune NormalizationForm StringRuneEnumerator",
        ["System.Text.RegularExpressions"] =
            "Regex RegexOptions Match MatchCollection MatchEvaluator Group GroupCollection Capture",
    }.SelectMany(space => space.Value.Split(' ').Select(type => $"{space.Key}.{type}")).ToFrozenSet();

    public static IEnumerable<Violation> Violations(Functions functions)
    {
        // Most operations repeat a few types and members.
        var seen = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        foreach (var operation in functions.All)
        {
            var reason = operation is ITypeParameterObjectCreationOperation
                ? "new() of a type parameter is not allowed. Create the object where its type is known."
                : Once(MemberOf(operation), Refusal) ?? Once(operation.Type, Refusal);
            if (reason is not null)
                yield return Violation.At(operation.Syntax, reason);
        }

        string? Once<T>(T? symbol, Func<T, string?> refusal) where T : class, ISymbol =>
            symbol is not null && seen.Add(symbol) ? refusal(symbol) : null;
    }

    public static bool Allows(ITypeSymbol type) => Refusal(type) is null;

    static ISymbol? MemberOf(IOperation operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod,
        IObjectCreationOperation creation => creation.Constructor,
        IMemberReferenceOperation reference => reference.Member,
        _ => null,
    };

    static string? Refusal(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => Refusal(array.ElementType),
        ITypeParameterSymbol => null,
        INamedTypeSymbol named when IsListed(named) =>
            named.TypeArguments.Select(Refusal).FirstOrDefault(r => r is not null),
        _ => $"{type.ToDisplayString()} is not allowed. {Advice(type)}",
    };

    static string? Refusal(ISymbol member)
    {
        var owner = member.ContainingType;
        if (!IsListed(owner))
            return $"{owner.ToDisplayString()} is not allowed. {Advice(owner)}";
        var advice = (owner.Name, member.Name) switch
        {
            (_, nameof(GetHashCode)) => NoHashCodes,
            _ when member.IsDeclaredHere() => null,
            (_, nameof(GetType) or nameof(MemberwiseClone) or "StackTrace" or "Source") => NoReflection,
            ("Random", "Shared") or ("Enumerable", "Shuffle") => NoChance,
            ("Random", ".ctor") when member is IMethodSymbol { Parameters: [] } => NoChance,
            ("CultureInfo", not "InvariantCulture") => "Use CultureInfo.InvariantCulture.",
            ("String", "Intern" or "IsInterned") or ("Regex", "CacheSize") =>
                "It changes the whole process; remove it.",
            _ => null,
        };
        var name = member.Name == ".ctor" ? $"new {owner.Name}()" : $"{owner.Name}.{member.Name}";
        return advice is not null
            ? $"{name} is not allowed. {advice}"
            : (member as IMethodSymbol)?.TypeArguments.Select(Refusal).FirstOrDefault(reason => reason is not null);
    }

    static bool IsListed(INamedTypeSymbol type)
    {
        if (type.IsDeclaredHere() || type.IsAnonymousType)
            return true;
        if (type.ContainingType is { } outer)
            return IsListed(outer);
        var space = type.ContainingNamespace.ToDisplayString();
        return space == "System.Collections.Generic" || Types.Contains($"{space}.{type.Name}");
    }

    static string Advice(ITypeSymbol type) => (type.ContainingNamespace?.Name, type.Name) switch
    {
        ("Threading" or "Tasks" or "Concurrent", _) or (_, "ParallelEnumerable" or "ParallelQuery") => NoThreads,
        ("Reflection", _) or (_, "Type" or "Activator" or "Delegate" or "dynamic") => NoReflection,
        (_, "DateTime" or "DateTimeOffset" or "Stopwatch" or "TimeProvider") => "A score may not depend on the time.",
        (_, "HashCode") => NoHashCodes,
        (_, "Guid" or "RandomNumberGenerator") => NoChance,
        (_, "Lazy") => "Compute the value in the constructor.",
        _ => "A ranker has no files, network, console or environment. It may use the ranker API, Math, MathF, " +
            "strings, Regex, spans, collections and LINQ.",
    };
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace RankEvolve.Evaluation.Containment;

/// <summary>
/// Which values may be seen by other queries, in the code that one entry reaches. Variables, parameters and results
/// are followed one by one. Once a shared value is put in some object, everything of its type that is taken out of
/// any object counts as shared. Facts are only ever added, so repeating the analysis until none is new ends.
/// </summary>
sealed class SharedValues(Entry entry, Compilation compilation)
{
    readonly HashSet<ISymbol> outside = new(entry.Function.Enclosing(), SymbolEqualityComparer.Default);

    /// <summary>Variables that hold, and functions that return, a shared value.</summary>
    public HashSet<ISymbol> Holders { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Variables that a loop, a pattern or a library call takes out of an object.</summary>
    public HashSet<ISymbol> Unpacked { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Functions whose <c>this</c> is shared.</summary>
    public HashSet<ISymbol> OnShared { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Local collections that were made empty of shared values, and those that have not stayed so.</summary>
    public HashSet<ISymbol> MadeOwn { get; } = new(SymbolEqualityComparer.Default);

    public HashSet<ISymbol> Mixed { get; } = new(SymbolEqualityComparer.Default);

    public HashSet<ITypeSymbol> Stored { get; } = new(SymbolEqualityComparer.Default);

    public int Facts => Holders.Count + Unpacked.Count + OnShared.Count + Stored.Count + Mixed.Count;

    /// <summary>Whether the item, or a loop's, comes from a collection that holds nothing shared.</summary>
    public bool IsOwnItem(IOperation? item, ISymbol function) => LocalContainers.SourceOf(item) is { } local
        && MadeOwn.Contains(local) && !Mixed.Contains(local) && !IsCaptured(local, function);

    /// <summary>Whether the value, computed in that function, may lead to shared memory.</summary>
    public bool IsShared(IOperation? value, ISymbol function) => Library.Refers(value?.Type) && value switch
    {
        _ when IsOwnItem(value, function) => false,
        IFieldReferenceOperation { Instance: ILocalReferenceOperation tuple } field
            when !IsCaptured(tuple.Local, function) && LocalContainers.ElementOf(field) is { } element =>
            IsShared(element, function),
        ISimpleAssignmentOperation assignment => IsShared(assignment.Value, function),
        ILocalReferenceOperation { Local: var local } => IsShared(local, local.Type, function),
        IParameterReferenceOperation { Parameter: var parameter } => IsShared(parameter, parameter.Type, function),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } =>
            OnShared.Contains(function),
        IInstanceReferenceOperation => value.Ancestors().OfType<IObjectOrCollectionInitializerOperation>()
            .FirstOrDefault()?.Parent is IMemberInitializerOperation nested &&
            !nested.InitializedMember.DescendantsAndSelf().Contains(value) &&
            IsShared(nested.InitializedMember, function),
        IConditionalAccessInstanceOperation => IsShared(Tested(value), function),
        IPropertyReferenceOperation { Property.GetMethod: { } getter }
            when Holders.Contains(Functions.Definition(getter)) ||
                getter.IsDeclaredHere() && Library.IsDispatched(getter) =>
            true,
        IMemberReferenceOperation { Instance: null } member => IsSharedStatic(member.Member),
        IMemberReferenceOperation member => IsShared(member.Instance, function) || IsStored(value.Type!),
        IArrayElementReferenceOperation { Indices: [{ Type.Name: "Range" }] } => false,
        IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation =>
            IsShared(value.ChildOperations.First(), function) || IsStored(value.Type!),
        IInvocationOperation { TargetMethod: { MethodKind: not MethodKind.DelegateInvoke } method }
            when method.IsDeclaredHere() =>
            Holders.Contains(Functions.Definition(method)) || Library.IsDispatched(method),
        IInvocationOperation call => !Library.ReturnsNew(call.TargetMethod) &&
            (IsStored(value.Type!) || IsShared(call.Instance, function) || AnyShared(call.Arguments, function)),
        IObjectCreationOperation creation => value.Type!.IsValueType && AnyShared(creation.Arguments, function),
        IArrayCreationOperation or ICollectionExpressionOperation or IAnonymousObjectCreationOperation
            or IDelegateCreationOperation or IWithOperation => false,
        IConversionOperation { OperatorMethod: { } method } when method.IsDeclaredHere() => true,
        IBinaryOperation { OperatorMethod: not null } or IUnaryOperation { OperatorMethod: not null } => true,
        ISwitchExpressionOperation choice => choice.Arms.Any(arm => IsShared(arm.Value, function)),
        _ => value!.ChildOperations.Any(child => IsShared(child, function)),
    };

    /// <summary>Whether assigning to the target would change shared memory.</summary>
    public bool IsSharedPlace(IOperation? target, ISymbol function) => target switch
    {
        ILocalReferenceOperation { Local: var local } => IsCaptured(local, function),
        IParameterReferenceOperation { Parameter: var parameter } => IsCaptured(parameter, function),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } =>
            OnShared.Contains(function),
        IMemberReferenceOperation { Instance: null } member => IsSharedStatic(member.Member),
        IPropertyReferenceOperation { Property.IsIndexer: true } item when !item.Property.IsDeclaredHere() =>
            IsShared(item.Instance, function),
        IMemberReferenceOperation { Instance: var owner } =>
            owner.Type is { IsValueType: true } ? IsSharedPlace(owner, function) : IsShared(owner, function),
        IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation =>
            IsShared(target.ChildOperations.First(), function),
        IInvocationOperation { TargetMethod.ReturnsByRef: true } call when !call.TargetMethod.IsDeclaredHere() =>
            IsShared(call.Instance, function) || AnyShared(call.Arguments, function),
        ITupleOperation or IConditionalOperation { IsRef: true } =>
            target.ChildOperations.Any(part => IsSharedPlace(part, function)),
        _ => false,
    };

    public void Store(ITypeSymbol type)
    {
        if (Library.Refers(type) && Stored.Add(type))
            StoreContents(type);
    }

    public void StoreContents(ITypeSymbol type)
    {
        foreach (var content in Library.Contents(type))
            Store(content);
    }

    bool AnyShared(IEnumerable<IArgumentOperation> arguments, ISymbol function) =>
        arguments.Any(argument => IsShared(argument.Value, function));

    bool IsShared(ISymbol variable, ITypeSymbol type, ISymbol function) =>
        Holders.Contains(variable) || IsCaptured(variable, function) ||
        (Unpacked.Contains(variable) || Library.IsPrimaryConstructor(variable.ContainingSymbol)) && IsStored(type);

    // A primary constructor's parameter is a field in disguise.
    bool IsCaptured(ISymbol variable, ISymbol function) => Library.IsPrimaryConstructor(variable.ContainingSymbol)
        ? OnShared.Contains(function)
        : !entry.Builds && outside.Contains(variable.ContainingSymbol);

    // A ranker is constructed once for each corpus, so only static initializers have their type's statics alone.
    bool IsSharedStatic(ISymbol member) => member.IsDeclaredHere() &&
        !(entry is { Builds: true, Function.IsStatic: true } &&
            outside.Contains(member.ContainingType.OriginalDefinition));

    bool IsStored(ITypeSymbol type) => Stored.Any(stored =>
        stored is ITypeParameterSymbol || type is ITypeParameterSymbol ||
        compilation.ClassifyCommonConversion(stored, type) is { IsIdentity: true } or { IsReference: true });

    static IOperation Tested(IOperation instance) => instance.Ancestors().OfType<IConditionalAccessOperation>()
        .First(access => access.WhenNotNull.DescendantsAndSelf().Contains(instance)).Operation;
}

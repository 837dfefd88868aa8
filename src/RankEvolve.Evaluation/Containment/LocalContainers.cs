using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace RankEvolve.Evaluation.Containment;

/// <summary>
/// Tuples and collections whose contents can be followed exactly, because they are made in place and have no other
/// name. What is taken out of one is shared only if something shared was put in.
/// </summary>
static class LocalContainers
{
    static readonly string[] PlainMembers =
    [
        "Add", "TryAdd", "TryGetValue", "GetValueOrDefault", "ContainsKey", "Contains", "Remove", "Clear", "Count",
        "Length", "Keys", "Values", "this[]",
    ];

    /// <summary>The local collection that an item is read from, if it is read from one directly.</summary>
    public static ILocalSymbol? SourceOf(IOperation? item) => Bare(item switch
    {
        IArrayElementReferenceOperation element => element.ArrayReference,
        IPropertyReferenceOperation { Property.IsIndexer: true } indexed => indexed.Instance,
        IInvocationOperation { TargetMethod.Name: "TryGetValue" or "GetValueOrDefault" } call =>
            call.Instance ?? call.Arguments.FirstOrDefault()?.Value,
        IForEachLoopOperation loop when Bare(loop.Collection) is IPropertyReferenceOperation view
            && view.Property.Name == "Values" => view.Instance,
        IForEachLoopOperation loop => loop.Collection,
        _ => null,
    }) is ILocalReferenceOperation { Local: var local } ? local : null;

    /// <summary>Whether a declaration makes a library collection or an array that starts with nothing shared.</summary>
    public static bool StartsOwn(IVariableDeclaratorOperation declarator, Func<IOperation, bool> isShared) =>
        Bare(declarator.Initializer?.Value) is { } made
            and (IObjectCreationOperation or IArrayCreationOperation or ICollectionExpressionOperation)
        && !declarator.Symbol.IsRef && !declarator.Symbol.Type.IsDeclaredHere()
        && made.Descendants().All(part => part switch
        {
            ISpreadOperation => false,
            _ when (part is IPropertyReferenceOperation slot ? slot.Instance : part)
                is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver } => true,
            IArgumentOperation argument => IsOwn(argument, isShared),
            _ => !isShared(part),
        });

    /// <summary>
    /// Whether this use of a local collection neither gives it another name nor puts in anything shared.
    /// </summary>
    public static bool StaysOwn(ILocalReferenceOperation use, Func<IOperation, bool> isShared) =>
        Outer(use).Parent switch
        {
            IForEachLoopOperation loop => !loop.Locals.Any(local => local.IsRef),
            IArrayElementReferenceOperation element => IsPlain(element, isShared),
            IPropertyReferenceOperation member => IsLibrary(member.Property) && IsPlain(member, isShared)
                && member.Arguments.All(argument => IsOwn(argument, isShared)),
            IInvocationOperation call =>
                IsLibrary(call.TargetMethod) && call.Arguments.All(argument => IsOwn(argument, isShared)),
            IArgumentOperation { Parameter.Ordinal: 0, Parent: IInvocationOperation { TargetMethod: var method } } =>
                !method.IsDeclaredHere() && (method.Name == "GetValueOrDefault"
                    ? method.Parameters.Length == 2
                    : method is { ContainingType.Name: "Enumerable", Name: not ("AsEnumerable" or "Cast") }),
            _ => false,
        };

    /// <summary>In <c>var (a, b) = (x, y);</c>, what x is assigned to.</summary>
    public static IOperation? TargetOf(IOperation element) => Counterpart(element, isTarget: false);

    /// <summary>In the same, what a is assigned from.</summary>
    public static IOperation? SourceFor(IOperation element) => Counterpart(element, isTarget: true);

    /// <summary>What a field of a local tuple was made from, if the tuple is never changed.</summary>
    public static IOperation? ElementOf(IFieldReferenceOperation read)
    {
        if (read is not
            {
                Instance: ILocalReferenceOperation { Local: var local },
                Field.CorrespondingTupleField: { } field
            })
            return null;
        var scope = read.Ancestors().Last().Descendants().ToList();
        var declarator = scope.OfType<IVariableDeclaratorOperation>().FirstOrDefault(one => Is(one.Symbol));
        var onlyRead = scope.OfType<ILocalReferenceOperation>().Where(use => Is(use.Local))
            .All(use => use.Parent is IFieldReferenceOperation part
                && !(part.Type!.IsValueType && Library.Refers(part.Type)) && IsPlain(part, _ => true));
        var place = field.ContainingType.TupleElements.Select(one => one.CorrespondingTupleField!.Name).ToList();
        return onlyRead && Bare(declarator?.Initializer?.Value) is ITupleOperation made
            ? made.Elements.ElementAtOrDefault(place.IndexOf(field.Name))
            : null;

        bool Is(ILocalSymbol other) => SymbolEqualityComparer.Default.Equals(other, local);
    }

    static IOperation? Counterpart(IOperation element, bool isTarget)
    {
        if (Outer(element) is not { Parent: ITupleOperation tuple } placed
            || Outer(tuple).Parent is not IDeconstructionAssignmentOperation both
            || both.Parent is not IExpressionStatementOperation
            || (Bare(both.Target), Bare(both.Value)) is not (ITupleOperation targets, ITupleOperation sources)
            || tuple != (isTarget ? targets : sources))
            return null;
        return Bare((isTarget ? sources : targets).Elements[tuple.Elements.IndexOf(placed)]);
    }

    static bool IsLibrary(ISymbol member) => !member.IsDeclaredHere() && PlainMembers.Contains(member.Name);

    // A collection that is passed in would bring its own contents.
    static bool IsOwn(IArgumentOperation argument, Func<IOperation, bool> isShared) =>
        argument.Parameter?.RefKind == RefKind.Out || !Library.Refers(argument.Value.Type)
        || argument.Parameter is { } parameter && Library.Keeps(parameter) && !isShared(argument.Value);

    /// <summary>Whether a slot is only read, or assigned something that is not shared.</summary>
    static bool IsPlain(IOperation slot, Func<IOperation, bool> isShared) => slot.Parent switch
    {
        ISimpleAssignmentOperation { IsRef: true } or IConditionalOperation { IsRef: true } or ITupleOperation => false,
        IAssignmentOperation assignment => assignment.Target != slot || !isShared(assignment.Value),
        IArgumentOperation argument => argument.Parameter?.RefKind == RefKind.None,
        _ => slot.Syntax.Parent is not RefExpressionSyntax,
    };

    static IOperation? Bare(IOperation? value) => value switch
    {
        IConversionOperation { OperatorMethod: null } conversion => Bare(conversion.Operand),
        IDeclarationExpressionOperation declaration => Bare(declaration.Expression),
        _ => value,
    };

    static IOperation Outer(IOperation value) =>
        value.Parent is IConversionOperation { OperatorMethod: null } or IDeclarationExpressionOperation
            ? Outer(value.Parent)
            : value;
}

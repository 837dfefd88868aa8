using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace RankEvolve.Evaluation.Containment;

/// <summary>
/// Finds where the code that one entry reaches changes something that other queries can see: a field, a static, or a
/// variable that a kept lambda captured. Such a write would make a score depend on the order of the queries.
/// </summary>
sealed class SharedState(Functions functions, Entry entry)
{
    readonly SharedValues values = new(entry, functions.Compilation);
    readonly List<ISymbol> reached = [entry.Function];
    readonly HashSet<ISymbol> delegates = new(SymbolEqualityComparer.Default);

    public IEnumerable<Violation> Violations()
    {
        if (entry.Builds)
        {
            // A constructor starts from what its type's initializers put in the fields.
            reached.AddRange(entry.Function.ContainingType.GetMembers()
                .Where(member => member is not IMethodSymbol && member.IsStatic == entry.Function.IsStatic));
        }
        else
        {
            values.OnShared.Add(entry.Function);
            values.Holders.UnionWith(((IMethodSymbol)entry.Function).Parameters);
        }
        for (var facts = -1; facts != (facts = values.Facts + reached.Count + delegates.Count);)
        {
            for (var i = 0; i < reached.Count; i++)
            {
                foreach (var operation in functions[reached[i]])
                    Follow(operation, reached[i]);
            }
        }

        return
            from function in reached
            from operation in functions[function]
            let changed = Changed(operation, function)
            where changed is not null
            select Violation.At(operation.Syntax, Describe(changed));
    }

    void Follow(IOperation operation, ISymbol function)
    {
        bool IsShared(IOperation value) => values.IsShared(value, function);

        if (operation is IVariableDeclaratorOperation declarator)
            (LocalContainers.StartsOwn(declarator, IsShared) ? values.MadeOwn : values.Mixed).Add(declarator.Symbol);
        if (operation is ILocalReferenceOperation use && !LocalContainers.StaysOwn(use, IsShared))
            values.Mixed.Add(use.Local);
        switch (operation)
        {
            case IInvocationOperation call:
                Reach(call.TargetMethod, call.Instance, function);
                break;
            case IObjectCreationOperation creation:
                Reach(creation.Constructor, null, function);
                break;
            case IPropertyReferenceOperation { Property: var property } reference:
                Reach(property.GetMethod, reference.Instance, function);
                if (reference.Parent is IAssignmentOperation or IIncrementOrDecrementOperation or ITupleOperation)
                    Reach(property.SetMethod, reference.Instance, function);
                values.Unpacked.UnionWith((property.SetMethod ?? property.GetMethod)!.OriginalDefinition.Parameters);
                break;
            case IDelegateCreationOperation creation when Functions.Target(creation) is { } target:
                Reach(target, (creation.Target as IMethodReferenceOperation)?.Instance, function);
                delegates.Add(target);
                values.Unpacked.UnionWith(target.Parameters);
                break;
            case ILocalReferenceOperation { Local: { IsRef: false } local }
                when LocalContainers.SourceFor(operation) is { } source:
                if (IsShared(source))
                    values.Holders.Add(local);
                break;
            case IForEachLoopOperation loop when !values.IsOwnItem(loop, function)
                || loop.LoopControlVariable is not IVariableDeclaratorOperation && !IsDictionary(loop):
                values.Unpacked.UnionWith(loop.Locals);
                break;
            case IPatternOperation when Declared(operation) is { } variable:
                values.Unpacked.Add(variable);
                break;
            case { Parent: ITupleOperation or IDeclarationExpressionOperation }
                or { Parent: IArgumentOperation { Parameter.RefKind: RefKind.Out or RefKind.Ref } }
                when Variable(operation) is { } variable && !IsOwnOutput(operation, function):
                values.Unpacked.Add(variable);
                break;
        }
        if (values.IsShared(operation, function))
            Pass(operation, function);
    }

    // Taking an item apart reaches into it, unless it is only a key with its value.
    static bool IsDictionary(IForEachLoopOperation loop) =>
        loop.Collection.Type?.Name == "Dictionary"
        && loop.LoopControlVariable.Descendants().OfType<ITupleOperation>().Count() <= 1;

    // A loop's variables are followed with the loop.
    bool IsOwnOutput(IOperation variable, ISymbol function) =>
        variable.Ancestors().FirstOrDefault(outer => outer is not (ITupleOperation or IDeclarationExpressionOperation))
            is IForEachLoopOperation loop && loop.LoopControlVariable.Descendants().Contains(variable)
        || (variable.Parent is IDeclarationExpressionOperation ? variable.Parent : variable).Parent
            is IArgumentOperation { Parent: var call } && values.IsOwnItem(call, function);

    void Reach(IMethodSymbol? method, IOperation? receiver, ISymbol caller)
    {
        if (method is null || !method.IsDeclaredHere())
            return;
        method = Functions.Definition(method);
        if (!reached.Contains(method, SymbolEqualityComparer.Default))
            reached.Add(method);
        var onShared = method.MethodKind is MethodKind.AnonymousFunction or MethodKind.LocalFunction
            ? values.OnShared.Contains(caller)
            : values.IsShared(receiver, caller) ||
                receiver?.Type is { IsValueType: true } && values.IsSharedPlace(receiver, caller);
        if (onShared)
            values.OnShared.Add(method);
    }

    /// <summary>Records where a shared value goes next.</summary>
    void Pass(IOperation value, ISymbol function)
    {
        switch (value.Parent)
        {
            case ITupleOperation
                when LocalContainers.TargetOf(value) is ILocalReferenceOperation { Local.IsRef: false }:
                break; // followed from the variable's side
            case IDeconstructionAssignmentOperation when value is ITupleOperation tuple && tuple.Elements.All(
                element => (LocalContainers.TargetOf(element) ?? LocalContainers.SourceFor(element)) is not null):
                break; // followed element by element
            case IVariableInitializerOperation { Parent: IVariableDeclaratorOperation declarator }:
                values.Holders.Add(declarator.Symbol);
                break;
            case IAssignmentOperation assignment when assignment.Target == value:
                break;
            case ISimpleAssignmentOperation { Target: var target }
                when Variable(target) is ILocalSymbol { IsRef: false } or IParameterSymbol { RefKind: RefKind.None }:
                values.Holders.Add(Variable(target)!);
                break;
            case IReturnOperation { Kind: OperationKind.Return } when !delegates.Contains(function):
                values.Holders.Add(function);
                break;
            case IArgumentOperation { Parameter: { ContainingSymbol: IMethodSymbol callee } parameter }
                when callee.IsDeclaredHere() && callee.MethodKind != MethodKind.DelegateInvoke &&
                    !Library.IsPrimaryConstructor(callee):
                values.Holders.Add(Functions.Definition(callee).Parameters[parameter.Ordinal]);
                break;
            case IArgumentOperation { Parameter: { } parameter }
                when !parameter.IsDeclaredHere() && !Library.Keeps(parameter):
            case IInvocationOperation call when !call.TargetMethod.IsDeclaredHere():
            case IArrayElementReferenceOperation { Indices: [{ Type.Name: "Range" }] }:
            case IForEachLoopOperation or ISpreadOperation or IWithOperation:
                values.StoreContents(value.Type!);
                break;
            case IMemberReferenceOperation or IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation
                or IInvocationOperation or IConversionOperation or IConditionalOperation or ICoalesceOperation
                or IConditionalAccessOperation or ISwitchExpressionArmOperation or IBinaryOperation
                or IExpressionStatementOperation:
                break; // the parent is shared in its turn, or only reads
            default:
                values.Store(value.Type!);
                break;
        }
    }

    /// <summary>The shared thing that the operation changes, or takes a writable reference to.</summary>
    IOperation? Changed(IOperation operation, ISymbol function)
    {
        IOperation? Place(IOperation? target) => values.IsSharedPlace(target, function) ? target : null;
        IOperation? Value(IOperation? value) => values.IsShared(value, function) ? value : null;

        return operation switch
        {
            ISimpleAssignmentOperation { IsRef: true } assignment => Place(assignment.Value),
            IAssignmentOperation assignment => Place(assignment.Target),
            IIncrementOrDecrementOperation step => Place(step.Target),
            IVariableDeclaratorOperation { Symbol.RefKind: RefKind.Ref, Initializer: { } start } => Place(start.Value),
            IReturnOperation result when function is IMethodSymbol { ReturnsByRef: true } =>
                Place(result.ReturnedValue),
            IForEachLoopOperation { Locals: [{ RefKind: RefKind.Ref }] } loop => Value(loop.Collection),
            IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument => Place(argument.Value),
            IArgumentOperation { Parameter: { ContainingSymbol: IMethodSymbol } parameter } argument
                when !parameter.IsDeclaredHere() && Library.Writes(parameter) => Value(argument.Value),
            IInvocationOperation { TargetMethod: var method } call
                when !method.IsDeclaredHere() && method.MethodKind != MethodKind.Constructor &&
                    Library.WritesReceiver(method) =>
                Value(call.Instance),
            IMethodReferenceOperation { Method: var method, Parent: IDelegateCreationOperation creation } reference
                when !method.IsDeclaredHere() => MayWrite(reference, creation, function) ? reference : null,
            _ => null,
        };
    }

    // A library method that has become a delegate is called where its arguments cannot be seen.
    bool MayWrite(IMethodReferenceOperation reference, IDelegateCreationOperation creation, ISymbol function) =>
        reference.Method.Parameters.Any(Library.Writes) ||
        Library.Refers(reference.Instance?.Type) && Library.WritesReceiver(reference.Method) &&
        (Functions.IsKept(creation) || values.IsShared(reference.Instance, function));

    string Describe(IOperation changed)
    {
        var name = changed.Syntax is ExpressionSyntax { Span.Length: <= 60 } ? $"`{changed.Syntax}`" : "A value";
        return entry switch
        {
            { Builds: true } => $"{name} is changed here, but it is static or comes from a static, so it would carry " +
                "over to the next corpus. Use an instance field, or change a copy.",
            { Function: IMethodSymbol { MethodKind: MethodKind.AnonymousFunction } } =>
                $"{name} is changed from a lambda that may run later, on many threads at once. Such a lambda may " +
                "change only its own locals. Fill tables with a loop in the constructor; " +
                "in Score, use a local function.",
            _ => $"{name} is changed here, but all queries share it and run at once, in any order. " +
                "Fill fields in the constructor and only read them afterwards; " +
                "for one query's work use a local or a copy (ToArray).",
        };
    }

    static ISymbol? Variable(IOperation operation) =>
        (operation as ILocalReferenceOperation)?.Local ??
        (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter;

    static ISymbol? Declared(IOperation pattern) => pattern switch
    {
        IDeclarationPatternOperation declaration => declaration.DeclaredSymbol,
        IRecursivePatternOperation recursive => recursive.DeclaredSymbol,
        IListPatternOperation list => list.DeclaredSymbol,
        _ => null,
    };
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace RankEvolve.Evaluation.Containment;

/// <summary>A source's bound code, by the method, lambda or initializer that it belongs to.</summary>
sealed class Functions
{
    // The compiler calls these by name, with no invocation in the source.
    static readonly string[] PatternMethods = ["GetEnumerator", "MoveNext", "Dispose", "Deconstruct", "Slice", "Add"];

    readonly Dictionary<ISymbol, List<IOperation>> bodies = new(SymbolEqualityComparer.Default);
    readonly HashSet<Entry> entries = [];
    readonly List<(ISymbol Owner, IMethodSymbol Target)> kept = [];

    public Functions(SemanticModel model)
    {
        Compilation = model.Compilation;
        foreach (var node in model.SyntaxTree.GetRoot().DescendantNodes(node => !HasCode(node)).Where(HasCode))
        {
            if (model.GetOperation(node) is not { } body)
                continue;
            var owner = OwnerOf(node, model);
            Collect(owner, body);
            if (owner is not IMethodSymbol { Name: not (".ctor" or ".cctor") } method)
                entries.Add(new(owner, Builds: true));
            else if (IsCalledUnseen(method))
                entries.Add(new(method, Builds: false));
        }

        // A lambda made for one query ends with it, since storing it would be a write. It is checked where it is made.
        var perQuery = PerQuery();
        entries.UnionWith(kept
            .Where(one => !perQuery.Contains(one.Owner) || one.Target.MethodKind == MethodKind.Ordinary)
            .Select(one => new Entry(one.Target, Builds: false)));
    }

    public Compilation Compilation { get; }

    public IEnumerable<IOperation> All => bodies.Values.SelectMany(body => body);

    /// <summary>Every function that can start to run other than by a call that the source spells out.</summary>
    public IEnumerable<Entry> Entries => entries;

    /// <summary>The function's operations, without those of the lambdas and local functions inside it.</summary>
    public IReadOnlyList<IOperation> this[ISymbol function] => bodies.GetValueOrDefault(function) ?? [];

    public static IMethodSymbol Definition(IMethodSymbol method) =>
        method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;

    public static IMethodSymbol? Target(IDelegateCreationOperation creation) => creation.Target switch
    {
        IAnonymousFunctionOperation lambda => lambda.Symbol,
        IMethodReferenceOperation reference => Definition(reference.Method),
        _ => null,
    };

    /// <summary>Whether a delegate may outlive the expression that it is written in, or run on other threads.</summary>
    public static bool IsKept(IDelegateCreationOperation creation) =>
        creation.Parent is not IArgumentOperation { Parent: IInvocationOperation call } || !FinishesAtOnce(call);

    static bool FinishesAtOnce(IOperation operation) => operation switch
    {
        IInvocationOperation { TargetMethod: var method } when method.IsEngine() =>
            method.Name == nameof(Scores.Rescore),
        IInvocationOperation { TargetMethod.ContainingType.Name: "Enumerable" or "ImmutableArrayExtensions" } call
            when !call.TargetMethod.IsDeclaredHere() =>
            call.TargetMethod.OriginalDefinition.ReturnType.TypeKind != TypeKind.Interface ||
            FinishesAtOnce(call.Parent!),
        IInvocationOperation { TargetMethod: var method } =>
            !method.IsDeclaredHere() && method.Name is ("ForEach" or "Sort" or "RemoveAll"),
        IConversionOperation or IArgumentOperation => FinishesAtOnce(operation.Parent!),
        _ => operation is IForEachLoopOperation or ISpreadOperation,
    };

    static bool HasCode(SyntaxNode node) => node
        is BaseMethodDeclarationSyntax or AccessorDeclarationSyntax or ArrowExpressionClauseSyntax
        or PrimaryConstructorBaseTypeSyntax
        or EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax or PropertyDeclarationSyntax };

    static ISymbol OwnerOf(SyntaxNode node, SemanticModel model) => node switch
    {
        ArrowExpressionClauseSyntax => ((IPropertySymbol)model.GetDeclaredSymbol(node.Parent!)!).GetMethod!,
        EqualsValueClauseSyntax => model.GetDeclaredSymbol(node.Parent!)!,
        PrimaryConstructorBaseTypeSyntax => ((INamedTypeSymbol)model.GetDeclaredSymbol(node.Parent!.Parent!)!)
            .InstanceConstructors.First(Library.IsPrimaryConstructor),
        _ => model.GetDeclaredSymbol(node)!,
    };

    static bool IsCalledUnseen(IMethodSymbol method) =>
        method.MethodKind is not (MethodKind.Ordinary or MethodKind.PropertySet) || Library.IsDispatched(method) ||
        PatternMethods.Contains(method.Name) &&
            (method.Name != "Add" || method.ContainingType.AllInterfaces.Length > 0) ||
        method.ContainingType.AllInterfaces
            .SelectMany(contract => contract.GetMembers())
            .Select(method.ContainingType.FindImplementationForInterfaceMember)
            .Contains(method, SymbolEqualityComparer.Default);

    /// <summary>
    /// The functions that only Score reaches. None, if one of them hands the engine a function to run on its threads.
    /// </summary>
    HashSet<ISymbol> PerQuery()
    {
        var score = entries.Select(entry => entry.Function)
            .ToLookup(function => function is IMethodSymbol { OverriddenMethod: { } method } && method.IsEngine());
        var only = Reached(score[true]);
        var escapes = only.SelectMany(function => this[function]).OfType<IInvocationOperation>().Any(call =>
            call.TargetMethod.IsEngine() && !FinishesAtOnce(call)
            && call.Arguments.Any(argument => argument.Value.Type?.TypeKind == TypeKind.Delegate));
        only.ExceptWith(escapes ? [.. only] : Reached(score[false]));
        return only;
    }

    HashSet<ISymbol> Reached(IEnumerable<ISymbol> roots)
    {
        var (reached, next) = (new HashSet<ISymbol>(SymbolEqualityComparer.Default), new Stack<ISymbol>(roots));
        while (next.TryPop(out var function))
        {
            foreach (var operation in reached.Add(function) ? this[function] : [])
            {
                var callee = operation switch
                {
                    IInvocationOperation call => Definition(call.TargetMethod),
                    IDelegateCreationOperation creation => Target(creation),
                    IPropertyReferenceOperation { Property.SetMethod: { } setter } => Definition(setter),
                    _ => null,
                };
                if (callee is not null)
                    next.Push(callee);
            }
        }
        return reached;
    }

    void Collect(ISymbol owner, IOperation operation)
    {
        switch (operation)
        {
            case INameOfOperation or IAttributeOperation:
                return;
            case IAnonymousFunctionOperation lambda:
                owner = lambda.Symbol;
                break;
            case ILocalFunctionOperation local:
                owner = local.Symbol;
                break;
            case IDelegateCreationOperation creation when IsKept(creation) && Target(creation) is { } target:
                kept.Add((owner, target));
                break;
            case IReturnOperation { Kind: OperationKind.YieldReturn or OperationKind.YieldBreak }:
                entries.Add(new(owner, Builds: false)); // an iterator runs whenever its result is enumerated
                break;
        }

        if (!bodies.TryGetValue(owner, out var body))
            bodies[owner] = body = [];
        body.Add(operation);
        foreach (var child in operation.ChildOperations)
            Collect(owner, child);
    }
}

/// <param name="Function">Where the code starts.</param>
/// <param name="Builds">Whether it is a constructor or an initializer, and so has its object to itself.</param>
sealed record Entry(ISymbol Function, bool Builds);

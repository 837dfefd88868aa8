using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.Planning;

/// <summary>A lambda or method of the ranker, ready to be called.</summary>
delegate object Function(params object[] arguments);

/// <summary>
/// Runs a ranker's code on formulas in place of numbers, so that its methods and variables melt into the expressions
/// that they compute. What it does not know, it refuses.
/// </summary>
sealed partial class Interpreter(SemanticModel model, RankerApi api)
{
    // Recursion, or methods that each call the next twice, would never end or would fill the memory.
    const int DeepestCall = 32, MostCalls = 10_000;

    static readonly object Nothing = new();

    readonly Variables fields = new();
    int depth, calls;

    /// <summary>Runs the initializers and the constructor, and then Score for one query.</summary>
    public void Run(INamedTypeSymbol ranker)
    {
        var constructor = ranker.InstanceConstructors.First(one => one.Parameters is [{ Type.Name: nameof(Corpus) }]);
        var syntax = constructor.DeclaringSyntaxReferences[0].GetSyntax();
        if (ranker.BaseType?.Name != nameof(Ranker) || syntax is ConstructorDeclarationSyntax { Initializer: not null })
            throw TargetException.At(syntax, "Derive from Ranker itself, and do all the work in one constructor.");
        fields.Set(constructor.Parameters[0], RankerApi.Handle.Corpus);
        foreach (var field in ranker.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsConst))
        {
            if (field.DeclaringSyntaxReferences is [var declared]
                && declared.GetSyntax() is VariableDeclaratorSyntax { Initializer: { } initializer })
            {
                fields.Set(field, Value(((IFieldInitializerOperation)model.GetOperation(initializer)!).Value, fields));
            }
        }
        if (syntax is ConstructorDeclarationSyntax)
            Method(constructor, fields, syntax)(RankerApi.Handle.Corpus);
        var score = ranker.GetMembers(nameof(Ranker.Score)).OfType<IMethodSymbol>().First(method => method.IsOverride);
        Method(score, fields, syntax)(RankerApi.Handle.Query, RankerApi.Handle.Scores);
    }

    Function Method(IMethodSymbol method, Variables caller, SyntaxNode use)
    {
        var declaration = method.DeclaringSyntaxReferences is [var only] ? only.GetSyntax() : null;
        var body = (declaration is null ? null : model.GetOperation(declaration)) switch
        {
            IMethodBodyBaseOperation member => member.BlockBody ?? member.ExpressionBody,
            ILocalFunctionOperation local => local.Body,
            IBlockOperation getter => getter,
            _ => null,
        };
        return body is null || method.IsGenericMethod
            ? throw Unknown(use)
            : Closure(method, body, method.MethodKind == MethodKind.LocalFunction ? caller : fields);
    }

    Function Closure(IMethodSymbol method, IBlockOperation body, Variables outer) => arguments =>
    {
        if (++depth > DeepestCall || ++calls > MostCalls)
            throw TargetException.At(body.Syntax, "A script is one formula, so a method cannot call itself.");
        var variables = new Variables(outer);
        foreach (var (parameter, argument) in method.Parameters.Zip(arguments))
            variables.Set(parameter.RefKind == RefKind.None ? parameter : throw Unknown(body.Syntax), argument);
        var result = Run([.. body.Operations], variables);
        depth--;
        return result;
    };

    /// <summary>Runs statements as far as a return, and gives what it returns.</summary>
    object Run(IOperation[] statements, Variables variables)
    {
        foreach (var (at, statement) in statements.Index())
        {
            switch (statement)
            {
                case IReturnOperation { Kind: OperationKind.Return } exit:
                    return exit.ReturnedValue is { } returned ? Value(returned, variables) : Nothing;
                case IBlockOperation block:
                    return Run([.. block.Operations, .. statements[(at + 1)..]], variables);
                case IConditionalOperation branch:
                    return Branch(branch, statements[(at + 1)..], variables);
                case IVariableDeclarationGroupOperation group:
                    foreach (var variable in group.Declarations.SelectMany(declaration => declaration.Declarators))
                    {
                        var initial = variable.GetVariableInitializer()?.Value;
                        variables.Set(variable.Symbol, initial is null ? Nothing : Value(initial, variables));
                    }
                    break;
                case IForEachLoopOperation loop:
                    Loop(loop, variables);
                    break;
                case IExpressionStatementOperation { Operation: IAssignmentOperation assignment }:
                    Assign(assignment, variables);
                    break;
                case IExpressionStatementOperation simple:
                    Value(simple.Operation, variables);
                    break;
                case not (ILocalFunctionOperation or IEmptyOperation):
                    throw Unknown(statement.Syntax);
            }
        }
        return Nothing;
    }

    object Branch(IConditionalOperation branch, IOperation[] rest, Variables variables)
    {
        IOperation[] then = [branch.WhenTrue, .. rest];
        IOperation[] otherwise = branch.WhenFalse is { } other ? [other, .. rest] : rest;
        var test = Value(branch.Condition, variables);
        if (test is bool known)
            return Run(known ? then : otherwise, variables);

        // Each side has its own variables, so that neither can change what the other sees.
        return Run(then, new(variables)) is Formula yes && Run(otherwise, new(variables)) is Formula no
            && !branch.Descendants().OfType<IExpressionStatementOperation>().Any()
            ? new Conditional(Number(test, branch), yes, no)
            : throw TargetException.At(
                branch.Syntax, "Every term of a query is scored. Put the condition in a formula, as in test ? a : b.");
    }

    void Loop(IForEachLoopOperation loop, Variables variables)
    {
        if (Value(loop.Collection, variables) is not RankerApi.QueryTerms terms
            || loop.LoopControlVariable is not IVariableDeclaratorOperation { Symbol: var term }
            || loop.Body.DescendantsAndSelf().Any(inner => inner is IReturnOperation { IsImplicit: false }))
        {
            throw TargetException.At(loop.Syntax, "The only loop is foreach over all of channel.Terms(query).");
        }
        api.ForEach(terms, loop.Syntax, each =>
        {
            var inner = new Variables(variables);
            inner.Set(term, each);
            Run([loop.Body], inner);
        });
    }

    void Assign(IAssignmentOperation assignment, Variables variables)
    {
        var value = assignment switch
        {
            ISimpleAssignmentOperation => Value(assignment.Value, variables),
            ICompoundAssignmentOperation { Syntax: AssignmentExpressionSyntax { OperatorToken.Text: var sign } } =>
                Arithmetic(
                    assignment, Value(assignment.Target, variables), sign[..^1], Value(assignment.Value, variables)),
            _ => throw Unknown(assignment.Syntax),
        };
        if (assignment.Target is IFieldReferenceOperation { Instance: IInstanceReferenceOperation, Field: var field })
            fields.Set(field, value);
        else if (assignment.Target is ILocalReferenceOperation { Local: var local } && variables.Declares(local))
            variables.Set(local, value);
        else
            throw TargetException.At(assignment.Syntax, "Each term is scored alone: nothing carries over to the next.");
    }

    static TargetException Unknown(SyntaxNode node) => TargetException.At(
        node,
        $"`{node.ToString().Split('\n')[0].Trim()}` has no equal in a script, "
        + "which is arithmetic on one channel's statistics.");
}

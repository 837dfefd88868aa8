using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace RankEvolve.Evolution.Rewriting;

/// <summary>Finds what no score depends on. Removing it can leave more, so it is run until it finds nothing.</summary>
sealed class DeadCode(RankerCode code)
{
    readonly ILookup<string, SimpleNameSyntax> names =
        code.Root.DescendantNodes().OfType<SimpleNameSyntax>().ToLookup(name => name.Identifier.Text);

    readonly ILookup<string, SyntaxToken> declared = code.Root.DescendantTokens()
        .Where(token => token.IsKind(SyntaxKind.IdentifierToken) && token.Parent is not SimpleNameSyntax)
        .ToLookup(token => token.Text);

    public IEnumerable<TextChange> Changes() =>
    [
        .. code.Editable<VariableDeclarationSyntax>().SelectMany(declaration => FirstOf(declaration.Variables, Unread)),
        .. code.Editable<SyntaxNode>().Where(node => IsUnused(node) || IsIdle(node)).Select(Remove),
        .. code.Editable<RecordDeclarationSyntax>()
            .SelectMany(record => FirstOf(record.ParameterList?.Parameters ?? [], Unread)),
    ];

    // One item of a list at a time, because neighbours share a comma.
    static List<TextChange> FirstOf<T>(IEnumerable<T> items, Func<T, List<TextChange>> removal) =>
        items.Select(removal).FirstOrDefault(changes => changes.Count > 0) ?? [];

    /// <summary>Removes a field or local that is never read, with all that is written to it.</summary>
    List<TextChange> Unread(VariableDeclaratorSyntax variable)
    {
        var declaration = (VariableDeclarationSyntax)variable.Parent!;
        if (declaration.Parent is not (FieldDeclarationSyntax or LocalDeclarationStatementSyntax)
            || declaration.Type is RefTypeSyntax)
        {
            return [];
        }
        var writes = UsesOf(variable, variable.Identifier).Select(use => Write(use, variable));
        if (!writes.All(write => write is { } found && code.MayChange(found.Statement.Span))
            || !writes.All(write => Purity.HasNoEffect(code, write?.Stored))
            || !Purity.HasNoEffect(code, variable.Initializer))
        {
            return [];
        }
        var removal = declaration.Variables.Count == 1
            ? code.Delete(declaration.Parent)
            : RemoveItem(declaration.Variables, declaration.Variables.IndexOf(variable));
        return [removal, .. writes.Select(write => Remove(write!.Value.Statement))];
    }

    /// <summary>Removes a record's impacts that are never read, with the argument wherever it is made.</summary>
    List<TextChange> Unread(ParameterSyntax parameter)
    {
        var all = ((ParameterListSyntax)parameter.Parent!).Parameters;
        if (all.Count == 1 || names.Contains(parameter.Identifier.Text))
            return [];

        // A key's members are all read when it is compared or taken apart, and impacts are never part of a key.
        if (!code.Is<Impacts>(parameter.Type!))
            return [];
        var (index, constructor) = (all.IndexOf(parameter), code.Model.GetDeclaredSymbol(parameter)!.ContainingSymbol);
        var calls = code.Root.DescendantNodes().OfType<BaseObjectCreationExpressionSyntax>()
            .Where(call => SymbolEqualityComparer.Default.Equals(code.SymbolOf(call), constructor))
            .Select(call => call.ArgumentList?.Arguments ?? default)
            .ToList();
        return calls.TrueForAll(arguments => arguments.Count == all.Count && code.MayChange(arguments.Span)
            && arguments.All(argument => argument.NameColon is null) && Purity.HasNoEffect(code, arguments[index]))
            ? [RemoveItem(all, index), .. calls.Select(arguments => RemoveItem(arguments, index))]
            : [];
    }

    /// <summary>The statement, if all that it does is to store something under this name.</summary>
    (SyntaxNode Statement, SyntaxNode? Stored)? Write(SimpleNameSyntax use, VariableDeclaratorSyntax variable)
    {
        var (statement, stored) = use.Parent switch
        {
            AssignmentExpressionSyntax assignment when assignment.Left == use => (assignment.Parent, assignment.Right),
            MemberAccessExpressionSyntax { Parent: InvocationExpressionSyntax call } when IsOwnAccumulator(variable) =>
                (call.Parent, (SyntaxNode?)call.ArgumentList),
            _ => (null, null),
        };
        return statement is ExpressionStatementSyntax ? (statement, stored) : null;
    }

    bool IsOwnAccumulator(VariableDeclaratorSyntax variable) =>
        variable.Initializer?.Value.Callee() == nameof(Scores.NewAccumulator)
        && !UsesOf(variable, variable.Identifier).Any(use => use.Parent is AssignmentExpressionSyntax);

    IEnumerable<SimpleNameSyntax> UsesOf(SyntaxNode declaration, SyntaxToken name)
    {
        var uses = names[name.Text].Where(use => !declaration.Span.Contains(use.Span));

        // Binding is the slow part, and a name that is declared once needs none.
        return declared[name.Text].Count() == 1 ? uses : uses.Where(use => code.SymbolOf(use) is not { } meant
            || meant.DeclaringSyntaxReferences.Any(place => place.Span == declaration.Span));
    }

    bool IsUnused(SyntaxNode node)
    {
        var name = node switch
        {
            LocalFunctionStatementSyntax function => function.Identifier,
            MemberDeclarationSyntax member when member.Modifiers.Any(SyntaxKind.PublicKeyword)
                || member.Modifiers.Any(SyntaxKind.OverrideKeyword) => default,
            MethodDeclarationSyntax { ExplicitInterfaceSpecifier: null } method => method.Identifier,
            PropertyDeclarationSyntax { ExplicitInterfaceSpecifier: null } property => property.Identifier,
            BaseTypeDeclarationSyntax { Parent: TypeDeclarationSyntax } nested => nested.Identifier,
            _ => default,
        };
        return name != default && names[name.Text].All(use => node.Span.Contains(use.Span));
    }

    bool IsIdle(SyntaxNode node) => node switch
    {
        IfStatementSyntax { Else: null } branch =>
            IsEmpty(branch.Statement) && Purity.HasNoEffect(code, branch.Condition),
        CommonForEachStatementSyntax loop => IsEmpty(loop.Statement) && Purity.HasNoEffect(code, loop.Expression),
        ExpressionStatementSyntax { Expression: InvocationExpressionSyntax call } =>
            call.Callee() == nameof(Scores.Rescore)
            && call.Arguments() is [ParenthesizedLambdaExpressionSyntax same]
            && same.ParameterList.Parameters is [_, var score]
            && same.Body.ToString() == score.Identifier.Text,
        _ => false,
    };

    static bool IsEmpty(StatementSyntax body) => body is BlockSyntax { Statements: [] };

    TextChange Remove(SyntaxNode node) =>
        node is StatementSyntax { Parent: not (BlockSyntax or SwitchSectionSyntax) }
            ? new(node.Span, "{ }")
            : code.Delete(node);

    static TextChange RemoveItem<T>(SeparatedSyntaxList<T> list, int index)
        where T : SyntaxNode => new(
            index == 0
                ? TextSpan.FromBounds(list[0].SpanStart, list[1].SpanStart)
                : TextSpan.FromBounds(list[index - 1].Span.End, list[index].Span.End),
            "");
}

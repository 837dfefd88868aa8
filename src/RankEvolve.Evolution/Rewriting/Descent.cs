using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace RankEvolve.Evolution.Rewriting;

/// <summary>Compares a ranker with the one that it descends from.</summary>
static class Descent
{
    /// <summary>A sentence for each kind of difference, by the names of constants and methods.</summary>
    public static IEnumerable<string> Differences(RankerCode start, RankerCode end)
    {
        var (before, after) = (Constants(start), Constants(end));
        var (had, has) = (Methods(start), Methods(end));

        // A weight of 0 did nothing, so it is no loss.
        (string Kind, IEnumerable<string> Names)[] lists =
        [
            ("Retuned", before.Join(after, one => one.Name, one => one.Name, (old, now) => (old, now))
                .Where(pair => pair.old.Value != pair.now.Value)
                .Select(pair => $"{pair.old.Name} from {pair.old.Value} to {pair.now.Value}")),
            ("Added", Added(start, end)),
            ("Dropped", NamesOf(before.Where(one => one.Value != "0"), had).Except(Names(end))),
            ("Rewritten", has.Select(method => method.Key)
                .Where(name => had.Contains(name) && !had[name].SequenceEqual(has[name]))),
        ];
        return lists.Where(list => list.Names.Any()).Select(list => $"{list.Kind}: {string.Join(", ", list.Names)}.");
    }

    /// <summary>The names of its constants and methods.</summary>
    public static IEnumerable<string> Names(RankerCode code) => NamesOf(Constants(code), Methods(code));

    public static IEnumerable<string> Added(RankerCode start, RankerCode end) => Names(end).Except(Names(start));

    /// <summary>Deletes each sentence of the start's whose code has lost one of the names that it used.</summary>
    public static IEnumerable<TextChange> StaleComments(RankerCode start, RankerCode end) =>
        from now in Described(end)
        where Described(start).Any(old => old.Comment.ToString() == now.Comment.ToString()
            && !old.Names.IsSubsetOf(now.Names))
        let line = end.LineAt(now.Comment.SpanStart).SpanIncludingLineBreak
        where end.MayChange(line)
        select new TextChange(line, "");

    static IEnumerable<string> NamesOf(
        IEnumerable<(string Name, string Value)> constants, ILookup<string, string> methods) =>
        constants.Select(one => one.Name).Concat(methods.Select(method => method.Key));

    static List<(string Name, string Value)> Constants(RankerCode code) =>
    [
        .. from variable in code.Editable<VariableDeclaratorSyntax>()
           where code.Model.GetDeclaredSymbol(variable) is IFieldSymbol { IsConst: true }
           let value = variable.Initializer!.Value
           select (variable.Identifier.Text, $"{Constant.ValueOf(value) ?? (object)value}"),
    ];

    static ILookup<string, string> Methods(RankerCode code) => code.Editable<BaseMethodDeclarationSyntax>().ToLookup(
        member => (member as MethodDeclarationSyntax)?.Identifier.Text ?? "the constructor",
        member => string.Join(' ', member.DescendantTokens()));

    /// <summary>Comments on lines of their own, each with the names in the member or paragraph below it.</summary>
    static IEnumerable<(SyntaxTrivia Comment, HashSet<string> Names)> Described(RankerCode code) =>
        from node in code.Editable<SyntaxNode>()
        where node is MemberDeclarationSyntax or StatementSyntax { Parent: BlockSyntax }
        let comments = node.GetLeadingTrivia().Where(one => one.IsKind(SyntaxKind.SingleLineCommentTrivia)).ToList()
        where comments is [.., var last] && last.ToString().EndsWith('.')
        let paragraph = node.Parent is BlockSyntax block
            ? block.Statements.SkipWhile(one => one != node)
                .TakeWhile(one => one == node || !one.GetLeadingTrivia().Any(SyntaxKind.EndOfLineTrivia))
            : (IEnumerable<SyntaxNode>)[node]
        from comment in comments
        select (comment, paragraph.SelectMany(one => one.Names()).Select(name => name.ToString()).ToHashSet());
}

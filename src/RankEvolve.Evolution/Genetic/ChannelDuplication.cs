using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

/// <summary>Gene duplication: copies the ranker's own term scoring to another channel, with a small weight.</summary>
static class ChannelDuplication
{
    public static string? Duplicate(Child child)
    {
        var (code, random) = (child.Parent, child.Random);
        if (Genes(code).FirstOrDefault() is not var (loop, add, assignment, source))
            return null;
        var constructor = assignment.FirstAncestorOrSelf<ConstructorDeclarationSyntax>()!;
        var corpus = constructor.ParameterList.Parameters[0].Identifier;
        var unused = Readings(child, source, corpus.Text).Where(reading => !child.HasName(reading.Field));
        if (random.Pick(unused) is not var (stem, channel, meaning, make))
            return null;

        var weight = child.NewConstant($"{stem}Weight", random.Between(0.06, 0.4), $"how much {meaning} count");
        var field = child.NewName($"{char.ToLowerInvariant(stem[0])}{stem[1..]}Impacts");
        child.AddField($"readonly Channel {channel};");
        child.AddField($"readonly Impacts {field};");
        var end = constructor.Body!.Statements[^1];
        child.InsertAfter(end, $"{channel} = {make()};");
        child.InsertAfter(end, $"{field} = {Reuse(child, assignment.Right, source, channel, constructor)};");

        var term = loop.Identifier.Text;
        var scale = add.Arguments() is [_, _, var own] ? $"({own}) * {weight}" : weight;
        var lastLoop = ((BlockSyntax)loop.Parent!).Statements.SkipWhile(statement => statement != loop)
            .TakeWhile(statement => statement is ForEachStatementSyntax).Last();
        child.InsertAfter(lastLoop, $"foreach (var {term} in {Rename(loop.Expression, source, channel)})\n"
            + $"{code.IndentAt(loop.SpanStart)}    {add.Expression}({field}, {term}, {scale});");
        return $"score {meaning} too, in the way that {source} are scored";
    }

    /// <summary>The same impacts for another channel. A formula written in place moves to a method first.</summary>
    static string Reuse(Child child, ExpressionSyntax making, string source, string channel, SyntaxNode constructor)
    {
        if (making.Callee() != nameof(Channel.Impacts) || !child.Parent.MayChange(constructor.Span))
            return Rename(making, source, channel);
        var method = child.NewName("ImpactsOf");
        var formula = Rename(making, source, "channel").Replace("\n    ", "\n", StringComparison.Ordinal);
        child.Replace(making, $"{method}({source})");
        child.InsertAfter(constructor, $"Impacts {method}(Channel channel) => {formula};", apart: true);
        return $"{method}({channel})";
    }

    /// <summary>The other ways in which the contract lets a text be read.</summary>
    static Reading[] Readings(Child child, string source, string corpus) =>
    [
        new("Title", "titles", "matches in the title", () => $"{corpus}.Titles"),
        new("Bigram", "bigrams", "adjacent pairs", () => $"{source}.Pairs()"),
        new("Nearby", "nearby", "pairs that are close together", () =>
            $"{source}.Pairs({Integer(child, "NearbyWindow", 3, 9, "how far apart a pair may be")}, ordered: false)"),
        new("Prefix", "prefixes", "shared beginnings of words", () =>
            $"{source}.Map(word => word[..Math.Min(word.Length, "
            + $"{Integer(child, "PrefixLength", 4, 7, "how many letters make a prefix")})])"),
        new("Form", "forms", "words as they are written", () =>
            $"{corpus}.Surface.Map(form => form.ToLowerInvariant())"),
    ];

    static string Integer(Child child, string name, int from, int below, string comment) =>
        child.NewConstant(name, child.Random.Next(from, below), comment, SpecialType.System_Int32);

    /// <summary>Loops over a channel's terms that add impacts which the constructor makes from that channel.</summary>
    static IEnumerable<Gene?> Genes(RankerCode code) =>
        from loop in code.Editable<ForEachStatementSyntax>()
        where loop.Parent is BlockSyntax && code.Model.GetDeclaredSymbol(loop)?.Type.Is<Term>() == true
        from add in loop.DescendantNodes().OfType<InvocationExpressionSyntax>()
        where add.Callee() == nameof(Scores.Add) && code.Is<Scores>(add.Receiver())
        from assignment in code.Editable<AssignmentExpressionSyntax>()
        where assignment.Parent?.Parent?.Parent is ConstructorDeclarationSyntax { ParameterList.Parameters.Count: 1 }
            && assignment.Left.ToString() == add.Arguments()[0].ToString()
        where loop.Expression.Callee() == nameof(Channel.Terms)
        let source = ((InvocationExpressionSyntax)loop.Expression).Receiver().ToString()
        where assignment.Right.Mentions(source)
        select new Gene(loop, add, assignment, source);

    static string Rename(SyntaxNode node, string from, string to) => node.ReplaceNodes(
        node.Names().Where(name => name.Identifier.Text == from),
        (name, _) => SyntaxFactory.IdentifierName(to).WithTriviaFrom(name)).ToString();

    sealed record Gene(
        ForEachStatementSyntax Loop, InvocationExpressionSyntax Add, AssignmentExpressionSyntax Impacts, string Source);

    sealed record Reading(string Stem, string Field, string Meaning, Func<string> Make);
}

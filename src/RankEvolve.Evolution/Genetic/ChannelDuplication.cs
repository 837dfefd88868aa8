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
        if (Genes(code).FirstOrDefault() is not var (loop, add, impacts, making))
            return null;
        var source = making.Receiver().ToString();
        var corpus = impacts.FirstAncestorOrSelf<ConstructorDeclarationSyntax>()!.ParameterList.Parameters[0].Identifier;
        var unused = Readings(child, source, corpus.Text).Where(reading => !child.HasName(reading.Field));
        if (random.Pick(unused) is not var (stem, channel, meaning, make))
            return null;

        var weight = child.NewConstant($"{stem}Weight", random.Between(0.06, 0.4), $"how much {meaning} count");
        var field = child.NewName($"{char.ToLowerInvariant(stem[0])}{stem[1..]}Impacts");
        child.AddField($"readonly Channel {channel};");
        child.AddField($"readonly Impacts {field};");
        child.InsertAfter(impacts, $"{channel} = {make()};");
        child.InsertAfter(impacts, $"{field} = {Rename(making, source, channel)};");

        var term = loop.Identifier.Text;
        var scale = add.Arguments() is [_, _, var own] ? $"({own}) * {weight}" : weight;
        child.InsertAfter(loop, $"foreach (var {term} in {Rename(loop.Expression, source, channel)})\n"
            + $"{code.IndentAt(loop.SpanStart)}    {add.Expression}({field}, {term}, {scale});");
        return $"score {meaning} too, in the way that {source} are scored";
    }

    /// <summary>The other ways in which the contract lets a text be read.</summary>
    static Reading[] Readings(Child child, string source, string corpus) =>
    [
        new("Title", "titles", "matches in the title", () => $"{corpus}.Titles"),
        new("Bigram", "bigrams", "adjacent pairs", () => $"{source}.Pairs()"),
        new("Nearby", "nearby", "pairs that are close together", () =>
            $"{source}.Pairs({Integer(child, "NearbyWindow", 3, 9, "how far apart a pair may be")}, ordered: false)"),
        new("Prefix", "prefixes", "shared beginnings of words", () =>
            $"{source}.Map(word => word[..Math.Min(word.Length, {Integer(child, "PrefixLength", 4, 7, "in letters")})])"),
        new("Form", "forms", "words as they are written", () => $"{corpus}.Surface.Map(form => form.ToLowerInvariant())"),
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
            && assignment.Right.Callee() == nameof(Channel.Impacts)
        let making = (InvocationExpressionSyntax)assignment.Right
        where loop.Expression.Mentions(making.Receiver().ToString())
        select new Gene(loop, add, assignment.Parent!, making);

    static string Rename(SyntaxNode node, string from, string to) => node.ReplaceNodes(
        node.Names().Where(name => name.Identifier.Text == from),
        (name, _) => SyntaxFactory.IdentifierName(to).WithTriviaFrom(name)).ToString();

    sealed record Gene(
        ForEachStatementSyntax Loop, InvocationExpressionSyntax Add, SyntaxNode Impacts, InvocationExpressionSyntax Making);

    sealed record Reading(string Stem, string Field, string Meaning, Func<string> Make);
}

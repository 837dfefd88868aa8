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
        if (Genes(child.Parent).FirstOrDefault() is not { } gene)
            return null;
        var corpus = gene.Constructor.ParameterList.Parameters[0].Identifier.Text;
        var unused = Readings.For(child, gene.Source, corpus).Where(reading => !child.HasName(reading.Field));
        if (child.Random.Pick(unused) is not { } chosen)
            return null;
        Add(child, chosen, child.Random.Between(0.06, 0.4));
        return $"score {chosen.Meaning} too, in the way that {gene.Source} are scored";
    }

    public static void Add(Child child, Reading reading, double weight)
    {
        var gene = Genes(child.Parent).First();
        var (loop, add, _, source) = gene;
        var (stem, channel) = (reading.Stem, child.NewName(reading.Field));
        var scale = child.NewConstant($"{stem}Weight", weight, $"how much {reading.Meaning} count");
        var field = child.NewName($"{Child.Lowered(stem)}Impacts");
        child.AddField($"readonly {(child.Ships ? nameof(IndexedChannel) : nameof(Channel))} {channel};");
        child.AddField($"readonly Impacts {field};");
        var end = gene.Constructor.Body!.Statements[^1];
        child.InsertAfter(end, $"{channel} = {reading.Make()};");
        child.InsertAfter(end, $"{field} = {Impacts(child, gene, stem, channel)};");

        // A script sees only its own channel's statistics.
        if (add.Arguments() is [_, _, var own])
            scale = $"({(child.Ships ? Rename(own, (source, channel)) : own)}) * {scale}";
        var term = loop.Identifier.Text;
        var lastLoop = ((BlockSyntax)loop.Parent!).Statements.SkipWhile(statement => statement != loop)
            .TakeWhile(statement => statement is ForEachStatementSyntax).Last();
        child.InsertAfter(lastLoop, $"foreach (var {term} in {Rename(loop.Expression, (source, channel))})\n"
            + $"{child.Parent.IndentAt(loop.SpanStart)}    {add.Expression}({field}, {term}, {scale});");
    }

    /// <summary>The same impacts for another channel. A formula written in place moves to a method first.</summary>
    static string Impacts(Child child, Gene gene, string stem, string channel)
    {
        var (making, source) = (gene.Making.Right, gene.Source);
        if (making.Callee() == nameof(Corpus.FieldImpacts))
        {
            // Those are for words alone, so the new channel starts from BM25's.
            var b = LengthConstant(0.5);
            return $"{channel}.Impacts((term, tf, doc) => "
                + $"tf / (tf + 1 - {b} + {b} * {channel}.Length(doc) / {channel}.AverageLength))";
        }
        if (child.Ships && Constant.In(child.Parent).Find(one => one.IsShare && making.Mentions(one.Name)) is { } share)
            return Rename(making, (source, channel), (share.Name, LengthConstant(share.Value)));
        if (child.Ships || making.Callee() != nameof(Channel.Impacts) || !child.Parent.MayChange(gene.Constructor.Span))
            return Rename(making, (source, channel));

        var method = child.NewName("ImpactsOf");
        var formula = Rename(making, (source, "channel")).Replace("\n    ", "\n", StringComparison.Ordinal);
        child.Replace(making, $"{method}({source})");
        child.InsertAfter(gene.Constructor, $"Impacts {method}(Channel channel) => {formula};", apart: true);
        return $"{method}({channel})";

        string LengthConstant(double value) => child.NewConstant($"{stem}B", value, "how much length discounts them");
    }

    /// <summary>Loops over a channel's terms that add impacts which the constructor makes from that channel.</summary>
    static IEnumerable<Gene> Genes(RankerCode code) =>
        from loop in code.Editable<ForEachStatementSyntax>()
        where loop.Parent is BlockSyntax && code.Model.GetDeclaredSymbol(loop)?.Type.Is<Term>() == true
        from add in loop.DescendantNodes().OfType<InvocationExpressionSyntax>()
        where add.Callee() == nameof(Scores.Add) && code.Is<Scores>(add.Receiver())
        from assignment in code.Editable<AssignmentExpressionSyntax>()
        where assignment.Parent?.Parent?.Parent is ConstructorDeclarationSyntax { ParameterList.Parameters.Count: 1 }
            && assignment.Left.ToString() == add.Arguments()[0].ToString()
        where loop.Expression.Callee() == nameof(Channel.Terms)
        let source = ((InvocationExpressionSyntax)loop.Expression).Receiver().ToString()
        where assignment.Right.Mentions(source) || assignment.Right.Callee() == nameof(Corpus.FieldImpacts)
        select new Gene(loop, add, assignment, source);

    static string Rename(SyntaxNode node, params (string From, string To)[] names) => node.ReplaceNodes(
        node.Names(),
        (name, _) => Array.Find(names, one => one.From == name.Identifier.Text).To is { } other
            ? SyntaxFactory.IdentifierName(other).WithTriviaFrom(name)
            : name).ToString();

    sealed record Gene(
        ForEachStatementSyntax Loop, InvocationExpressionSyntax Add, AssignmentExpressionSyntax Making, string Source)
    {
        public ConstructorDeclarationSyntax Constructor => Making.FirstAncestorOrSelf<ConstructorDeclarationSyntax>()!;
    }
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

/// <summary>
/// Gives a child a whole part from the library: one statement of a donor's Score, with all that it needs.
/// </summary>
static class Grafting
{
    // What a statement calls decides its place in Score: matching, then priors, second passes, and last the tail.
    static readonly string[] Stages = [nameof(Scores.Rescore), nameof(Scores.Top), nameof(Scores.PutFirst)];

    public static string? Add(Child child) => Add(child, child.Library.ForText(child.Target));

    public static string? AddColumn(Child child) => Add(child, child.Library.ForColumns(child.Ships));

    /// <summary>Puts a new part in the place of one of the same stage, but never of the first.</summary>
    public static string? Swap(Child child)
    {
        if (Pick(child, child.Library.ForText(child.Target)) is not ({ } donor, var part)
            || ScoreOf(child.Parent) is not { } score)
            return null;
        var rivals = score.Body!.Statements.Skip(1).Where(own => own is not LocalDeclarationStatementSyntax
            && child.Parent.MayChange(own.Span) && StageOf(child.Parent, own) == StageOf(donor, part));
        if (child.Random.Pick(rivals) is not { } replaced)
            return null;
        child.Change(new(replaced.Span, part.ToString()));
        Imports.Bring(child, donor, part, constant => Vary(child, constant));
        return $"swap the part {Sites.Quote(replaced)} for {Sites.Quote(part)}{CreditOf(donor)}";
    }

    /// <summary>False if the child's Score may not change.</summary>
    public static bool Insert(Child child, RankerCode donor, StatementSyntax part, Func<Constant, double> value)
    {
        if (ScoreOf(child.Parent)?.Body is not { Statements: [.., var last] own } body
            || !child.Parent.MayChange(body.Span))
            return false;
        var stage = StageOf(donor, part);
        if (own.FirstOrDefault(statement => StageOf(child.Parent, statement) > stage) is { } later)
            child.Change(new(new(later.FullSpan.Start, 0), $"{child.Parent.IndentAt(later.SpanStart)}{part}\n"));
        else
            child.InsertAfter(last, part.ToString());
        Imports.Bring(child, donor, part, value);
        return true;
    }

    public static IReadOnlyList<StatementSyntax> PartsOf(RankerCode donor) => ScoreOf(donor)!.Body!.Statements;

    /// <summary>How the idea of a step ends that takes a part from this built-in ranker.</summary>
    public static string Credit(string donor) => $" from {donor}";

    static string CreditOf(RankerCode donor) => PartLibrary.NameOf(donor) is { } name ? Credit(name) : "";

    static string? Add(Child child, RankerCode[] donors) =>
        Pick(child, donors) is ({ } donor, var part) && Insert(child, donor, part, constant => Vary(child, constant))
            ? $"add the part {Sites.Quote(part)}{CreditOf(donor)}"
            : null;

    static (RankerCode? Donor, StatementSyntax Part) Pick(Child child, RankerCode[] donors) => child.Random.Pick(
        from donor in donors
        from part in PartsOf(donor)
        where Imports.Needs(child, donor, part).Any()
        select ((RankerCode?)donor, part));

    // A part's own weight suits its donor. Half of the time, another is tried.
    static double Vary(Child child, Constant constant) => constant.Name switch
    {
        _ when constant.Name.EndsWith("Prior", StringComparison.Ordinal) =>
            child.Random.Sign() * Constant.Round(constant.Value * child.Random.Between(0.3, 3)),
        _ when constant.Name.EndsWith("Weight", StringComparison.Ordinal) && child.Random.Next(2) == 0 =>
            Constant.Round(constant.Value * child.Random.Between(0.25, 2.5)),
        _ => constant.Value,
    };

    static MethodDeclarationSyntax? ScoreOf(RankerCode code) => code.Root.DescendantNodes()
        .OfType<MethodDeclarationSyntax>()
        .FirstOrDefault(method => method is { Identifier.Text: nameof(Ranker.Score), Body: not null });

    static int StageOf(RankerCode code, SyntaxNode statement)
    {
        var methods = code.Root.DescendantNodes().OfType<MethodDeclarationSyntax>()
            .Where(method => method.Identifier.Text != nameof(Ranker.Score)).ToList();
        List<SyntaxNode> reached = [statement];
        for (var i = 0; i < reached.Count; i++)
            reached.AddRange(methods.FindAll(one => reached[i].Mentions(one.Identifier.Text)).Except(reached).ToList());
        return reached.SelectMany(node => node.DescendantNodes()).OfType<InvocationExpressionSyntax>()
            .Where(call => Stages.Contains(call.Callee()) && code.Is<Scores>(call.Receiver()))
            .Select(call => Array.IndexOf(Stages, call.Callee())).DefaultIfEmpty(-1).Max();
    }
}

using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Evolution.Genetic;

/// <summary>Genetic programming on the parent's syntax tree. It reads no prompt.</summary>
sealed class OfflineProposer(PartLibrary? library = null) : IProposer
{
    const int MostAttempts = 30;

    // Most steps have the parent of the step before, and binding it costs as much as breeding does.
    Parent? lastParent;

    // Each operator edits the child and returns the idea, or null if the parent gives it nothing to work on.
    // The longer a program grows, the more often it is cut.
    static (int Weight, Func<Child, string?> Apply)[] Operators(RankerCode parent, SeedKind kind) =>
    [
        (36, ConstantMutations.Perturb),
        (12, ConstantMutations.SwitchVariant),
        (18, FactorInsertion.Insert),
        (kind is SeedKind.Freeform or SeedKind.Shippable ? 20 : 0, Grafting.Add),
        (kind is SeedKind.Freeform or SeedKind.Shippable ? 24 : 0, Grafting.AddColumn),
        (kind is SeedKind.Freeform or SeedKind.Shippable ? 3 : 0, Grafting.Swap),
        (kind == SeedKind.Shippable ? 12 : 4, ChannelDuplication.Duplicate),
        (7, ExpressionMutations.Wrap),
        (4, ExpressionMutations.Rewrite),
        (2, ExpressionMutations.Swap),
        (5, ExpressionMutations.DropOperand),
        (Math.Min(2 * CallStatements(parent), 20), ExpressionMutations.DropStatement),
        (6, Crossover.Constants),
        (8, Crossover.Part),
        (3, Crossover.Member),
    ];

    public string Label => "offline (genetic programming, not a language model)";

    public Task<Reply> ProposeAsync(ProposalRequest request, CancellationToken cancellation)
    {
        var text = request.Parent.ReplaceLineEndings("\n");
        var parent = lastParent is { } last && last.Code.Text == text ? last : lastParent = new(new RankerCode(text));
        var (idea, child) = Breed(parent, request.Others, new Random(request.RandomSeed), cancellation);
        return Task.FromResult(new Reply(
            $"Idea: {idea}\n\nMade by genetic programming, not by a language model.\n\n{Patch.Write(text, child)}",
            "offline"));
    }

    static int CallStatements(RankerCode code) =>
        code.Editable<InvocationExpressionSyntax>().Count(call => call.Parent is ExpressionStatementSyntax);

    (string Idea, string Code) Breed(
        Parent known, IReadOnlyList<string> others, Random random, CancellationToken cancellation)
    {
        var parent = known.Code;
        var operators = Operators(parent, SeedLimits.KindOf(parent.Text));
        for (var attempt = 0; attempt < MostAttempts; attempt++)
        {
            cancellation.ThrowIfCancellationRequested();
            var child = new Child(parent, others, random) { Library = library ?? PartLibrary.Plain };
            if (random.Weighted(operators)(child) is not { } idea || child.Text == parent.Text)
                continue;
            var code = Tidy.Of(new RankerCode(child.Text));
            if (code.Text != known.Tidied && !others.Contains(code.Text) && code.Compiles()
                && SeedLimits.Violation(parent.Text, code.Text) is null)
            {
                return (idea, code.Text);
            }
        }
        return ("no change, because no mutation applies to this program", parent.Text);
    }

    sealed record Parent(RankerCode Code)
    {
        public string Tidied => field ??= Tidy.Of(Code).Text;
    }
}

using static RankEvolve.Evolution.Rewriting.CodeShape;

namespace RankEvolve.Evolution.Rewriting;

/// <param name="Line">In the source as it was given, from 1.</param>
/// <param name="Kind">What sort of part it is.</param>
/// <param name="Text">Its code on one line.</param>
/// <param name="Loss">The fitness lost without this part alone, or null if the ranker then fails.</param>
/// <param name="Removed">Whether it is gone, by itself or with a larger part.</param>
sealed record PartWorth(int Line, PartKind Kind, string Text, double? Loss, bool Removed);

/// <param name="Code">The smallest source found, exactly as it was scored.</param>
/// <param name="Fitness">Its fitness, or negative infinity if the given ranker fails.</param>
/// <param name="Parts">The parts that were measured, in the order of the source.</param>
sealed record SimplifyResult(string Code, double Fitness, IReadOnlyList<PartWorth> Parts);

/// <summary>Measures what each part of a ranker is worth, and removes those that it can spare.</summary>
static class Simplifier
{
    /// <summary>The largest parts are measured. Each costs one evaluation, and one more if it may go.</summary>
    public const int MostParts = 80;

    /// <summary>
    /// The result's fitness is at least the given code's less the tolerance. With a negative one, parts are only
    /// measured. Null means a failure. Given the seed, it keeps every operand but those that use only newer constants.
    /// </summary>
    public static async Task<SimplifyResult> SimplifyAsync(
        string code,
        Func<string, CancellationToken, Task<double?>> fitness,
        double tolerance,
        CancellationToken cancellation,
        int mostParts = MostParts,
        string? seed = null)
    {
        Dictionary<string, double?> known = [];
        if (await ScoreAsync(code) is not { } original)
            return new(code, double.NegativeInfinity, []);

        var source = new RankerCode(code);
        var inherited = seed is null ? null : Constant.In(new RankerCode(seed)).ConvertAll(constant => constant.Name);
        List<Ablation> ablations = [];
        foreach (var part in Part.In(source).OrderByDescending(part => part.Node.Span.Length).Take(mostParts))
        {
            var without = Without([part]);
            ablations.Add(new(part, original - await ScoreAsync(without), SizeOf(code) - SizeOf(without)));
        }

        var (best, bestFitness) = (code, original);
        if (tolerance >= 0)
            await TryAsync(Without([]), int.MaxValue);
        List<Part> removed = [];
        foreach (var ablation in ablations.Where(MayGo).OrderByDescending(Bargain))
        {
            if (!IsGone(ablation.Part) && await TryAsync(Without([.. removed, ablation.Part]), SizeOf(best)))
                removed.Add(ablation.Part);
        }
        return new(best, bestFitness, [.. ablations.OrderBy(ablation => ablation.Part.Node.SpanStart).Select(Worth)]);

        // A constant that does better as 1 or 0 is mistuned, which is not the same as useless.
        bool MayGo(Ablation ablation) => ablation.Loss <= tolerance && !IsCore(ablation.Part)
            && (ablation.Loss >= -tolerance || ablation.Part.Kind == PartKind.Exponent || !ablation.Part.IsConstant);

        // Saturation or IDF may be worth nothing on a few queries, and still be what keeps a ranker sound on others.
        bool IsCore(Part part) => inherited is not null && part.Kind != PartKind.Statement
            && (inherited.Exists(part.Node.Mentions)
                || !part.Node.Names().Any(name => source.Model.GetConstantValue(name).HasValue));

        // Tokens saved for the fitness paid. The constant keeps a tiny free part from going before a large cheap one.
        double Bargain(Ablation ablation) =>
            ablation.Saving / (Math.Max(ablation.Loss!.Value, 0) + tolerance / 4 + 1e-12);

        string Without(List<Part> parts) => Tidy.Of(source.With(parts.Select(part => part.SwitchOff)));

        bool IsGone(Part part) => removed.Exists(gone => gone.Node.Span.Contains(part.Node.Span));

        PartWorth Worth(Ablation ablation) => new(
            source.LineAt(ablation.Part.Node.SpanStart).LineNumber + 1,
            ablation.Part.Kind,
            ablation.Part.Node.OneLine(),
            ablation.Loss,
            IsGone(ablation.Part)
                || ablation.Loss is not null && removed.Count > 0 && Without([.. removed, ablation.Part]) == best);

        async Task<bool> TryAsync(string smaller, int tokensToBeat)
        {
            if (SizeOf(smaller) >= tokensToBeat)
                return false;
            if (await ScoreAsync(smaller) is not { } found || found < original - tolerance)
                return false;
            (best, bestFitness) = (smaller, found);
            return true;
        }

        async Task<double?> ScoreAsync(string candidate)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!known.TryGetValue(candidate, out var found))
                known[candidate] = found = await fitness(candidate, cancellation);
            return found;
        }
    }

    sealed record Ablation(Part Part, double? Loss, int Saving);
}

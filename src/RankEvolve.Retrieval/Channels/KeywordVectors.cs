using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>Each document's most telling terms, as a tf-idf vector of unit length. Safe for any thread.</summary>
sealed class KeywordVectors(MemoryBudget budget, TokenSpace space)
{
    public const int MostKeywords = 30;

    readonly BoundedCache<(Term Term, float Weight)[]> kept = new(budget, space.DocumentCount);

    public ImmutableArray<(Term Term, float Weight)> this[int doc] =>
        ImmutableCollectionsMarshal.AsImmutableArray(kept.Find(new(doc)) ?? Keep(doc));

    /// <summary>Heaviest first, and of equals the one that comes first in the document.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Term Term, float Weight)[] Compute(int doc)
    {
        var terms = TermCounter.Count(space, space.Tokens(doc), null);
        var order = new long[terms.Length];
        var count = 0;
        for (var place = 0; place < terms.Length; place++)
        {
            // A term that no other document has cannot lead to one.
            if (terms[place].Df > 1)
                order[count++] = ~((long)BitConverter.SingleToInt32Bits(WeightOf(terms[place])) << 32 | (uint)~place);
        }
        order.AsSpan(0, count).Sort();

        var vector = new (Term Term, float Weight)[Math.Min(count, MostKeywords)];
        var squares = 0f;
        for (var i = 0; i < vector.Length; i++)
        {
            vector[i] = (terms[(int)order[i]], BitConverter.Int32BitsToSingle((int)(~order[i] >> 32)));
            squares += vector[i].Weight * vector[i].Weight;
        }
        foreach (ref var entry in vector.AsSpan())
            entry.Weight /= MathF.Sqrt(squares);
        return vector;
    }

    float WeightOf(in Term term) => (term.Count == 1 ? 1 : 1 + MathF.Log(term.Count))
        * (float)Math.Log(1 + (space.DocumentCount - term.Df + 0.5) / (term.Df + 0.5));

    (Term, float)[] Keep(int doc)
    {
        using var timed = BuildTime.Start();
        var vector = Compute(doc);
        return kept.Add(new(doc), vector, (long)vector.Length * Unsafe.SizeOf<(Term, float)>());
    }
}

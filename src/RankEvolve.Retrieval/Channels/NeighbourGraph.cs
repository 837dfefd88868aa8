using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// Links each document to its nearest others, by the cosine of their keyword vectors, and those back to it. A keyword
/// counts only for the documents in which it weighs most, so the work for one document is bounded.
/// </summary>
sealed class NeighbourGraph(ReadOnlyMemory<int> starts, ReadOnlyMemory<ScoredDoc> links)
{
    public const int MostNeighbours = 10, MostHolders = 100;

    const int DocumentsAtOnce = 512;

    // More than twice the documents that one can meet. A sum for each of the corpus's would not stay in the cache.
    const int SlotBits = 13;

    public ImmutableArray<ScoredDoc> this[int doc] => [.. links.Span[starts.Span[doc]..starts.Span[doc + 1]]];

    public static NeighbourGraph Read(ArrayReader file) => new(file.Array<int>(), file.Array<ScoredDoc>());

    public void Write(ArrayWriter file)
    {
        file.Array(starts.Span);
        file.Array(links.Span);
    }

    public static NeighbourGraph Of(TokenSpace space, int threads)
    {
        var vectors = new (int Term, float Weight)[space.DocumentCount][];
        Threads.OverRanges(threads, vectors.Length, DocumentsAtOnce, (from, to) =>
        {
            for (var doc = from; doc < to; doc++)
                vectors[doc] = Array.ConvertAll(space.Keywords.Compute(doc), entry => (entry.Term.Id, entry.Weight));
        });

        var holders = HoldersOf(vectors, space.Vocabulary.Count);
        var nearest = new ScoredDoc[vectors.Length][];
        Threads.OverRanges(threads, vectors.Length, DocumentsAtOnce, (from, to) =>
        {
            var (cosines, met) = (new (int, float)[1 << SlotBits], new int[1 << SlotBits]);
            for (var doc = from; doc < to; doc++)
                nearest[doc] = Search(doc, vectors[doc], holders, cosines, met);
        });
        return BothWays(nearest);
    }

    /// <summary>The sum of the graph and its reverse. Each row starts with the document's own nearest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static NeighbourGraph BothWays(ScoredDoc[][] nearest)
    {
        var sizes = Array.ConvertAll(nearest, row => row.Length);
        for (var doc = 0; doc < nearest.Length; doc++)
        {
            foreach (var (other, _) in nearest[doc])
                sizes[other] += PlaceOf(doc, nearest[other]) < 0 ? 1 : 0;
        }
        var starts = TokenStream.StartsOf(sizes);
        var links = new ScoredDoc[starts[^1]];
        for (var doc = nearest.Length - 1; doc >= 0; doc--)
        {
            for (var place = 0; place < nearest[doc].Length; place++)
            {
                var (other, cosine) = nearest[doc][place];
                var back = PlaceOf(doc, nearest[other]);
                links[starts[doc] + place] = new ScoredDoc(other, cosine + (back < 0 ? 0 : nearest[other][back].Score));
                if (back < 0)
                    links[starts[other] + --sizes[other]] = new ScoredDoc(doc, cosine);
            }
        }
        return new(starts, links);
    }

    static int PlaceOf(int doc, ScoredDoc[] row)
    {
        var place = row.Length - 1;
        while (place >= 0 && row[place].Doc != doc)
            place--;
        return place;
    }

    static ScoredDoc[][] HoldersOf((int Term, float Weight)[][] vectors, int termCount)
    {
        var counts = new int[termCount];
        foreach (var vector in vectors)
        {
            foreach (var (term, _) in vector)
                counts[term]++;
        }
        var holders = Array.ConvertAll(counts, count => count == 0 ? [] : new ScoredDoc[Math.Min(count, MostHolders)]);
        Array.Clear(counts);
        for (var doc = 0; doc < vectors.Length; doc++)
        {
            foreach (var (term, weight) in vectors[doc])
                Insert(holders[term], ref counts[term], new ScoredDoc(doc, weight));
        }
        return holders;
    }

    /// <summary>The cosines are a hash table by document, in which a sum of 0 marks a free slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static ScoredDoc[] Search(
        int doc, (int Term, float Weight)[] vector, ScoredDoc[][] holders, (int Doc, float Sum)[] cosines, int[] met)
    {
        var metCount = 0;
        foreach (var (term, weight) in vector)
        {
            foreach (var (other, theirs) in holders[term])
            {
                // Documents are numbered by a hash already.
                var slot = other & (cosines.Length - 1);
                while (cosines[slot].Sum != 0 && cosines[slot].Doc != other)
                    slot = (slot + 1) & (cosines.Length - 1);

                // Written whether or not it is new, because a branch here cannot be predicted.
                met[metCount] = slot;
                metCount += cosines[slot].Sum == 0 ? 1 : 0;
                cosines[slot] = (other, cosines[slot].Sum + weight * theirs);
            }
        }

        Span<ScoredDoc> best = stackalloc ScoredDoc[MostNeighbours];
        var count = 0;
        foreach (var slot in met.AsSpan(0, metCount))
        {
            if (cosines[slot].Doc != doc)
                Insert(best, ref count, new ScoredDoc(cosines[slot].Doc, cosines[slot].Sum));
            cosines[slot] = default;
        }
        return best[..count].ToArray();
    }

    /// <summary>Keeps the highest scores in order. Of equals, the earlier stays ahead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Insert(Span<ScoredDoc> best, ref int count, ScoredDoc entry)
    {
        if (count == best.Length && entry.Score <= best[^1].Score)
            return;
        count = Math.Min(count + 1, best.Length);
        var place = count - 1;
        for (; place > 0 && best[place - 1].Score < entry.Score; place--)
            best[place] = best[place - 1];
        best[place] = entry;
    }
}

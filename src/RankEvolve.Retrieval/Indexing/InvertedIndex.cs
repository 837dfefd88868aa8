using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>A term's documents in ascending order, with its frequency in each, which stops at 65,535.</summary>
readonly record struct PostingList(ReadOnlyMemory<int> Docs, ReadOnlyMemory<ushort> Tfs, long Cf)
{
    public int Df => Docs.Length;

    public static ushort Saturate(long tf) => (ushort)Math.Min(tf, ushort.MaxValue);
}

/// <summary>The posting lists of all terms.</summary>
/// <param name="Starts">How many postings come before each term's, and then their total.</param>
/// <param name="Cfs">Each term's occurrences.</param>
abstract record PostingLists(ReadOnlyMemory<int> Starts, ReadOnlyMemory<int> Cfs)
{
    public abstract PostingList this[int term] { get; }
}

/// <summary>Posting lists that lie end to end in arrays.</summary>
sealed record InvertedIndex(
    ReadOnlyMemory<int> Starts,
    ReadOnlyMemory<int> Docs,
    ReadOnlyMemory<ushort> Tfs,
    ReadOnlyMemory<int> Cfs) : PostingLists(Starts, Cfs)
{
    // Each slice has its own counters for the whole vocabulary, and then reads every token.
    const int MostSlices = 8;

    public override PostingList this[int term]
    {
        get
        {
            var starts = Starts.Span;
            var (start, length) = (starts[term], starts[term + 1] - starts[term]);
            return new PostingList(Docs.Slice(start, length), Tfs.Slice(start, length), Cfs.Span[term]);
        }
    }

    public static InvertedIndex Of(TokenStream stream, int termCount, int threads)
    {
        var slices = new Counter[Math.Clamp(threads, 1, MostSlices)][];
        int First(int slice) => (int)((long)stream.Count * slice / slices.Length);
        Threads.Run(slices.Length, s => slices[s] = Count(stream, First(s), First(s + 1), termCount));

        var starts = new int[termCount + 1];
        var cfs = new int[termCount];
        for (var term = 0; term < termCount; term++)
        {
            starts[term + 1] = starts[term];
            foreach (var counters in slices)
            {
                starts[term + 1] += counters[term].Postings;
                cfs[term] += counters[term].Tokens;
            }
        }

        // Filled by ranges of terms, since threads that shared the lists of rare terms would fight over cache lines.
        var docs = GC.AllocateUninitializedArray<int>(starts[^1]);
        var tfs = GC.AllocateUninitializedArray<ushort>(starts[^1]);
        int FirstTerm(int slice) => slice == slices.Length
            ? termCount
            : Array.FindIndex(starts, start => start >= (long)docs.Length * slice / slices.Length);
        Threads.Run(slices.Length, s => Fill(stream, FirstTerm(s), starts[FirstTerm(s)..FirstTerm(s + 1)], docs, tfs));
        return new InvertedIndex(starts, docs, tfs, cfs);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static Counter[] Count(TokenStream stream, int from, int to, int termCount)
    {
        var counters = new Counter[termCount];
        for (var doc = from; doc < to; doc++)
        {
            foreach (var term in stream[doc])
            {
                ref var counter = ref counters[term];
                counter.Postings += counter.DocsSeen <= doc ? 1 : 0;
                counter.DocsSeen = doc + 1;
                counter.Tokens++;
            }
        }
        return counters;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void Fill(TokenStream stream, int firstTerm, int[] starts, int[] docs, ushort[] tfs)
    {
        var counters = Array.ConvertAll(starts, start => new Counter { Postings = start });
        var own = new int[256];
        for (var doc = 0; doc < stream.Count; doc++)
        {
            var tokens = stream[doc];
            own = own.Length < tokens.Length ? new int[tokens.Length] : own;
            var count = 0;
            foreach (var token in tokens)
            {
                own[count] = token - firstTerm;
                count += (uint)(token - firstTerm) < (uint)counters.Length ? 1 : 0;
            }
            foreach (var term in own.AsSpan(0, count))
            {
                ref var counter = ref counters[term];
                var first = counter.DocsSeen <= doc ? 1 : 0;
                counter.Postings += first;
                counter.Tokens = (counter.Tokens & (first - 1)) + 1;
                counter.DocsSeen = doc + 1;
                docs[counter.Postings - 1] = doc;
                tfs[counter.Postings - 1] = PostingList.Saturate(counter.Tokens);
            }
        }
    }

    struct Counter
    {
        public int DocsSeen;
        public int Postings;
        public int Tokens;
    }
}

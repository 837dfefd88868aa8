using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>A term space with a vocabulary, in which a document is a sequence of tokens.</summary>
abstract class TokenSpace(MemoryBudget budget, int documentCount, StringTable vocabulary)
    : TermSpace(budget, documentCount, vocabulary.Count)
{
    // Up to here all terms are located in one pass, and not each by a search through its documents.
    const int MostLocatedAtOnce = 1 << 24;

    readonly BoundedCache<Located> located = new(budget, smallKeys: 1);
    readonly Lock locating = new();
    readonly BoundedCache<Occurrence[]> occurrences = new(budget, vocabulary.Count);
    readonly Lock linking = new();
    NeighbourGraph? neighbours;

    public StringTable Vocabulary { get; } = vocabulary;

    public KeywordVectors Keywords => field ??= new(Budget, this);

    public abstract ReadOnlySpan<int> Tokens(int doc);

    /// <summary>Whether the tokens come from several named fields.</summary>
    public abstract bool HasBorders { get; }

    /// <summary>The positions, ascending, at which a named field gives way to the next. No pair spans one.</summary>
    public abstract ReadOnlySpan<int> Borders(int doc);

    public override string Text(long key) => Vocabulary[(int)key].ToString();

    /// <summary>Never dropped from memory, since one query could not afford to find it again.</summary>
    public NeighbourGraph Graph(int threads)
    {
        if (Volatile.Read(ref neighbours) is { } known)
            return known;
        using var timed = BuildTime.Start();
        lock (linking)
            return neighbours ??= new NeighbourGraph(this, threads);
    }

    /// <summary>Everywhere that a term stands, in order.</summary>
    public ReadOnlySpan<Occurrence> Occurrences(int term)
    {
        if (Lengths.Total <= MostLocatedAtOnce)
        {
            var (starts, all) = located.Find(default) ?? LocateAll();
            return all.AsSpan(starts[term]..starts[term + 1]);
        }
        if (occurrences.Find(new(term)) is { } known)
            return known;
        var postings = Postings(term);
        var found = new List<Occurrence>((int)postings.Cf);
        foreach (var doc in postings.Docs.Span)
        {
            var tokens = Tokens(doc);
            for (int position = 0, ahead; (ahead = tokens[position..].IndexOf(term)) >= 0; position += ahead + 1)
                found.Add(new Occurrence(doc, position + ahead));
        }
        return occurrences.Add(new(term), [.. found], 8L * found.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    Located LocateAll()
    {
        using var turn = locating.EnterScope();
        if (located.Find(default) is { } known)
            return known;
        var counts = new int[Vocabulary.Count];
        for (var doc = 0; doc < DocumentCount; doc++)
        {
            foreach (var token in Tokens(doc))
                counts[token]++;
        }
        var next = TokenStream.StartsOf(counts);
        var made = new Located([.. next], GC.AllocateUninitializedArray<Occurrence>(next[^1]));
        for (var doc = 0; doc < DocumentCount; doc++)
        {
            var tokens = Tokens(doc);
            for (var position = 0; position < tokens.Length; position++)
                made.All[next[tokens[position]]++] = new Occurrence(doc, position);
        }
        return located.Add(default, made, 8L * made.All.Length + 4L * next.Length);
    }

    sealed record Located(int[] Starts, Occurrence[] All);
}

readonly record struct Occurrence(int Doc, int Position);

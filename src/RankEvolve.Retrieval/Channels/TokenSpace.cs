using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>A term space with a vocabulary, in which a document is a sequence of tokens.</summary>
abstract class TokenSpace(SpaceOrigin origin, int documentCount, StringTable vocabulary)
    : TermSpace(origin, documentCount, vocabulary.Count)
{
    readonly BoundedCache<Located> located = new(origin.Budget, smallKeys: 1);
    readonly Lock locating = new();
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
        {
            return neighbours ??= Origin.Keep(
                "neighbours",
                () => NeighbourGraph.Of(this, threads),
                (made, file) => made.Write(file),
                NeighbourGraph.Read);
        }
    }

    /// <summary>Everywhere that a term stands, in order. The first call locates all terms.</summary>
    public ReadOnlySpan<Occurrence> Occurrences(int term)
    {
        var (starts, all) = located.Find(default) ?? LocateAll();
        return all.AsSpan(starts[term]..starts[term + 1]);
    }

    /// <summary>Where a term stands in the documents that have another too. It reads only those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<Occurrence> OccurrencesWith(int term, int other)
    {
        var others = Postings(other).Docs.Span;
        var found = new List<Occurrence>();
        foreach (var doc in Postings(term).Docs.Span)
        {
            var at = others.IndexOfAnyInRange(doc, int.MaxValue);
            others = at < 0 ? [] : others[at..];
            if (others.IsEmpty || others[0] != doc)
                continue;
            var tokens = Tokens(doc);
            for (int position = 0, ahead; (ahead = tokens[position..].IndexOf(term)) >= 0; position += ahead + 1)
                found.Add(new Occurrence(doc, position + ahead));
        }
        return CollectionsMarshal.AsSpan(found);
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

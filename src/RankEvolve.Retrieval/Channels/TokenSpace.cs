namespace RankEvolve;

/// <summary>A term space with a vocabulary, in which a document is a sequence of tokens.</summary>
abstract class TokenSpace(MemoryBudget budget, int documentCount, StringTable vocabulary)
    : TermSpace(budget, documentCount, vocabulary.Count)
{
    readonly BoundedCache<Occurrence[]> occurrences = new(budget, vocabulary.Count);

    public StringTable Vocabulary { get; } = vocabulary;

    public abstract ReadOnlySpan<int> Tokens(int doc);

    /// <summary>All documents' tokens in one stream, if they are kept that way.</summary>
    public virtual TokenStream? Stream => null;

    /// <summary>Whether the tokens come from several named fields.</summary>
    public abstract bool HasBorders { get; }

    /// <summary>The positions, ascending, at which a named field gives way to the next. No pair spans one.</summary>
    public abstract ReadOnlySpan<int> Borders(int doc);

    public override string Text(long key) => Vocabulary[(int)key].ToString();

    /// <summary>Everywhere that a term stands, in order.</summary>
    public Occurrence[] Occurrences(int term)
    {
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
}

readonly record struct Occurrence(int Doc, int Position);

namespace RankEvolve;

/// <summary>A term of one channel. Terms are equal whatever their Count, so they can key a dictionary.</summary>
public readonly record struct Term
{
    internal Term(TermSpace space, long key, int count, int df, long cf)
    {
        Space = space;
        Key = key;
        Count = count;
        Df = df;
        Cf = cf;
    }

    /// <summary>How often it occurs in the query or document that it was read from.</summary>
    public int Count { get; internal init; }

    /// <summary>The number of documents that hold it, at least 1.</summary>
    public int Df { get; }

    /// <summary>Its occurrences in the whole corpus.</summary>
    public long Cf { get; }

    /// <summary>The number that stands for it in Channel.Tokens. A pair has its first member's.</summary>
    public int Id => (int)Key;

    /// <summary>Its text. A pair's members are joined by a space.</summary>
    public string Text => Space.Text(Key);

    internal TermSpace Space { get; }

    internal long Key { get; }

    /// <inheritdoc/>
    public bool Equals(Term other) => Key == other.Key && Space == other.Space;

    /// <inheritdoc/>
    public override int GetHashCode() => (int)Key + 31 * (int)(Key >> 32);

    /// <inheritdoc/>
    public override string ToString() => Text;
}

/// <summary>A term's frequency in one document.</summary>
/// <param name="Doc">The document's number.</param>
/// <param name="Tf">The term's occurrences in it.</param>
public readonly record struct Posting(int Doc, int Tf);

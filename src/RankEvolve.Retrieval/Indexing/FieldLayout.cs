using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>Where each document's tokens pass from one field to the next.</summary>
/// <param name="Names">The fields in order, at least one.</param>
/// <param name="AreNamed">False for plain titles and texts, which run on into each other.</param>
/// <param name="Starts">For one document after another, the position at which each field but the first starts.</param>
sealed record FieldLayout(ImmutableArray<string> Names, bool AreNamed, ReadOnlyMemory<int> Starts)
{
    public static ImmutableArray<string> PlainNames { get; } = ["title", "text"];

    /// <summary>The number of the field that holds the titles, or -1.</summary>
    public int TitleField => Names.IndexOf(PlainNames[0], 0, StringComparer.OrdinalIgnoreCase);

    public ReadOnlySpan<int> this[int doc] => Starts.Span.Slice(doc * (Names.Length - 1), Names.Length - 1);

    /// <summary>A field's positions in a document of the given length. Field -1 is empty.</summary>
    public (int Start, int End) Extent(int doc, int field, int length)
    {
        var starts = this[doc];
        var end = field < 0 ? 0 : field < starts.Length ? starts[field] : length;
        return (field <= 0 ? 0 : starts[field - 1], end);
    }

    /// <summary>The layout once each token is replaced by as many as <paramref name="sizes"/> says.</summary>
    public FieldLayout Expand(TokenStream stream, int[] sizes)
    {
        var starts = new int[Starts.Length];
        for (var doc = 0; doc < stream.Count; doc++)
            Expand(this[doc], stream[doc], sizes, starts.AsSpan(doc * (Names.Length - 1)));
        return this with { Starts = starts };
    }

    public static void Expand(ReadOnlySpan<int> starts, ReadOnlySpan<int> tokens, int[] sizes, Span<int> expanded)
    {
        for (int field = 0, position = 0, length = 0; field < starts.Length; field++)
        {
            for (; position < starts[field]; position++)
                length += sizes[tokens[position]];
            expanded[field] = length;
        }
    }
}

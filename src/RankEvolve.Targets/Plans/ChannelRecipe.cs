using System.Collections.Immutable;

namespace RankEvolve.Targets.Plans;

/// <summary>How text is first cut into tokens.</summary>
enum Tokenization { Words, WordParts, Surface }

enum FilterKind { Lowercase, Prefixes, Grams, Pairs }

sealed record TokenFilter(FilterKind Kind, int Size = 0);

/// <summary>A channel as an analyzer makes it. Two recipes are the same channel only if they are one object.</summary>
sealed class ChannelRecipe(Tokenization tokenization, Func<string, bool> readsField)
{
    public Tokenization Tokenization => tokenization;

    public Func<string, bool> ReadsField => readsField;

    public ImmutableList<TokenFilter> Filters { get; private init; } = [];

    /// <summary>Whether the ranker sees it through <see cref="IndexedChannel"/>, as Lucene does.</summary>
    public bool IsIndexed { get; private init; }

    /// <summary>The variable that first holds it.</summary>
    public string? Name { get; set; }

    /// <summary>Whether a token may be only part of a word.</summary>
    public bool IsPartial => Filters.Exists(filter => filter.Kind is FilterKind.Grams or FilterKind.Prefixes);

    public static ChannelRecipe Words() => new(Tokenization.Words, _ => true);

    public ChannelRecipe Then(TokenFilter filter) => new(tokenization, readsField) { Filters = Filters.Add(filter) };

    public ChannelRecipe Indexed() => new(tokenization, readsField) { Filters = Filters, IsIndexed = true };
}

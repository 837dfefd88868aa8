namespace RankEvolve.Targets.Plans;

/// <summary>A channel that is scored: a field of the index, with its own analyzer and formula.</summary>
/// <param name="Name">Of ASCII letters and digits, and unlike the plan's others.</param>
/// <param name="Channel">How its tokens are made.</param>
/// <param name="Copies">How many times a field of the documents is copied into it.</param>
/// <param name="Weight">Computed once a term.</param>
/// <param name="Impact">Computed once a posting.</param>
sealed record ScoredChannel(
    string Name, ChannelRecipe Channel, Func<string, int> Copies, Formula Weight, Formula Impact);

/// <summary>A ranker as one request can express it: a sum over channels, and then perhaps a prior.</summary>
/// <param name="Channels">What is summed.</param>
/// <param name="Prior">The final score, from that sum and attributes.</param>
/// <param name="QueryTokens">How many tokens of a query each channel reads.</param>
sealed record Plan(IReadOnlyList<ScoredChannel> Channels, Formula? Prior, int QueryTokens)
{
    /// <summary>What the user's own request counts in the sum, if it decides what matches.</summary>
    public double? ProductionWeight { get; init; }

    /// <summary>Whether the ranker copies Lucene's quirks for every channel.</summary>
    public bool IsExact => Channels.All(scored => scored.Channel.IsIndexed);

    public bool HasPartialWords => Channels.Any(scored => scored.Channel.IsPartial);

    /// <summary>Those that the prior reads.</summary>
    public IEnumerable<string> Attributes =>
        Prior?.Leaves<AttributeInput>().Select(read => read.Attribute).Distinct() ?? [];
}

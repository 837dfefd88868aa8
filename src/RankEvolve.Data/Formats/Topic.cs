namespace RankEvolve.Data.Formats;

/// <summary>
/// A query as its file has it. BRIGHT's rows also list the relevant documents and those to leave out.
/// </summary>
sealed record Topic(string Id, string Text, string[] Relevant, string[] Excluded)
{
    public Topic(string id, string text)
        : this(id, text, [], [])
    {
    }

    /// <summary>Its position in a SMART file, by which judgments may name it.</summary>
    public string? Position { get; init; }

    /// <summary>Whether its file gives it to another split than the one in use.</summary>
    public bool IsOfOtherSplit { get; init; }
}

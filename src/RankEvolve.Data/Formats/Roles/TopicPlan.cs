namespace RankEvolve.Data.Formats;

/// <summary>How a table's rows become queries. One without an id goes by its words.</summary>
/// <remarks>The words are in the first of <see cref="Texts"/> that a record has.</remarks>
sealed record TopicPlan(FilePlan File, IReadOnlyList<Row> Rows, InputColumn? Id, IReadOnlyList<InputColumn> Texts)
{
    /// <summary>The ids that a row lists as relevant.</summary>
    public required Func<int, string[]> Relevant { get; init; }

    public required Func<int, string[]> Excluded { get; init; }

    public InputColumn? Position { get; init; }

    /// <summary>Which rows are of the split. Null if all are.</summary>
    public IReadOnlyList<bool>? Kept { get; init; }

    public List<Topic> Read() => [.. Rows.Select(Read)];

    Topic Read(Row row, int at)
    {
        var text = Texts.FirstOrDefault(column => column.Values[at] is not null)?.Text(at) ?? "";
        var id = Id?.Text(at) ?? text;
        if (id == "")
            throw row.Missing("query id");
        return new Topic(id, text, Relevant(at), Excluded(at))
        {
            Position = Position?.Text(at),
            IsOfOtherSplit = Kept?[at] == false,
        };
    }
}

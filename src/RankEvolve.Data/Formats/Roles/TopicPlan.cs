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

    /// <summary>The queries under their line numbers, or null unless the judgments name them in that way.</summary>
    public List<Topic>? Numbered(List<Topic> topics, Qrels qrels, Action<string> warn)
    {
        var judged = qrels.Grades.Keys;
        if (qrels.Texts.Count > 0 || topics.Exists(topic => judged.Contains(topic.Id)) || !judged.All(IsCount))
            return null;

        // Only the first number or the last tells where the count starts, and a blank line may or may not be counted.
        var numbers = judged.Select(Row.Number).ToList();
        var first = numbers.Min() == 0 ? 0 : 1;
        var isPinned = first == 0 ? numbers.Max() < topics.Count : numbers.Max() == topics.Count;
        var hasGaps = Rows[0].Names is ["1"] && Rows[^1].Place.Number != Rows.Count;
        if (!isPinned || hasGaps)
        {
            throw new InputException($"{File.File}: the queries have no ids, and the judgments name them by numbers "
                + $"from {numbers.Min()} to {numbers.Max()}, which do not settle which of the {topics.Count:N0} each "
                + "means. Give each query its number: in a column query_id, or before its words with a tab between.");
        }
        warn($"{File.File}: the queries have no ids, so they are numbered from {first}, as the judgments name them.");
        return [.. topics.Select((topic, at) => topic with { Id = $"{first + at}" })];

        static bool IsCount(string id) => id.All(char.IsAsciiDigit) && id is "0" or [not '0', ..];
    }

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

namespace RankEvolve.Evaluation.Formats;

/// <summary>
/// A query as its file has it. BRIGHT's rows also list the relevant documents and those to leave out.
/// </summary>
sealed record Topic(string Id, string Text, string[] Relevant, string[] Excluded)
{
    public Topic(string id, string text)
        : this(id, text, [], [])
    {
    }

    public static List<Topic> Read(InputFile file, IReadOnlyDictionary<string, string> columns, Action<string> warn) =>
    [
        .. RowReader.Read(file, Schema.Queries, columns, warn)
            .Select(row => new Topic(row.Id(0, "query id"), row.Text(1) ?? "", Ids(row, 2), Ids(row, 3))),
    ];

    static string[] Ids(Row row, int role) => row.List(role) is var ids and not ["N/A"] ? ids : [];
}

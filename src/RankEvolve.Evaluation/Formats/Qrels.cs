namespace RankEvolve.Evaluation.Formats;

/// <summary>Relevance judgments: for each query, the grade of each judged document.</summary>
sealed class Qrels
{
    /// <summary>By query id, then document id, in the order of the file.</summary>
    public OrderedDictionary<string, Dictionary<string, double>> Grades { get; } = [];

    /// <summary>The text of each query whose rows carry it.</summary>
    public Dictionary<string, string> Texts { get; } = [];

    public static Qrels Read(InputFile file, IReadOnlyDictionary<string, string> columns, Action<string> warn)
    {
        var qrels = new Qrels();
        var (repeats, conflicts, example) = (0, 0, default(Place));
        bool? graded = null;
        foreach (var row in RowReader.Read(file, Schema.Judgments, columns, warn))
        {
            var query = row.Id(row.Text(0) is null ? 3 : 0, "query");
            if (row.Text(3) is { Length: > 0 } text)
                qrels.Texts.TryAdd(query, text);
            graded ??= row.Text(2) is not null;
            var grade = graded.Value || row.Text(2) is not null ? Grade(row) : 1;
            foreach (var document in row.Cells[1] as string[] ?? [row.Id(1, "document id")])
            {
                if (qrels.Set(query, document, grade) is not { } earlier)
                    continue;
                if (repeats++ == 0 || (earlier != grade && conflicts == 0))
                    example = row.Place;
                conflicts += earlier != grade ? 1 : 0;
            }
        }
        if (repeats > 0)
        {
            warn($"{example}: a repeated judgment ({repeats:N0} in all, {conflicts:N0} with another grade). "
                + "The last counts.");
        }
        return qrels.Grades.Count > 0
            ? qrels
            : throw new InputException($"{file.Name} holds no judgments. Give each a row: query, document, grade.");
    }

    public static Qrels Of(IEnumerable<Topic> topics)
    {
        var qrels = new Qrels();
        foreach (var topic in topics)
        {
            foreach (var document in topic.Relevant)
                qrels.Set(topic.Id, document, 1);
        }
        return qrels;
    }

    /// <summary>Records a grade, and returns the one it replaces.</summary>
    public double? Set(string query, string document, double grade)
    {
        if (!Grades.TryGetValue(query, out var judged))
            Grades[query] = judged = [];
        double? earlier = judged.TryGetValue(document, out var known) ? known : null;
        judged[document] = grade;
        return earlier;
    }

    static double Grade(Row row)
    {
        var written = row.Id(2, "grade");

        // "1,0" has a decimal comma; "1,000" could be either, and is refused.
        var number = written.Split(',') is [var whole, { Length: 1 or 2 } part] ? $"{whole}.{part}" : written;
        if (Row.Number(number) is var grade && Math.Abs(grade) < 1e9)
            return grade;
        return written.ToLowerInvariant() switch
        {
            "true" or "yes" => 1,
            "false" or "no" => 0,
            _ => throw row.Place.Error(
                $"relevance {Place.Quote(written)} is not a number. Use integer grades, with 0 for not relevant."),
        };
    }
}

namespace RankEvolve.Data.Formats;

/// <summary>Relevance judgments: for each query, the grade of each judged document.</summary>
sealed class Qrels
{
    /// <summary>By query id, then document id, in the order of the file.</summary>
    public OrderedDictionary<string, Dictionary<string, double>> Grades { get; } = [];

    /// <summary>The text of each query whose rows carry it.</summary>
    public Dictionary<string, string> Texts { get; } = [];

    /// <summary>The document of each judgment.</summary>
    public IEnumerable<string> Documents => Grades.Values.SelectMany(grades => grades.Keys);

    /// <summary>Reads a run's judgments. Its ids are the evidence for their columns, and give their spelling.</summary>
    public static Qrels Read(InputFile file, Dictionary<string, string[]> run, Action<string> warn)
    {
        var account = new FileAccount(Schema.Judgments, file.Name, warn);
        var ids = run.Values.SelectMany(ranking => ranking).ToHashSet();
        var queries = new QueryNames([.. run.Keys.Select(query => new Topic(query, ""))]);
        var roles = new JudgmentRoles(queries, KnownIds.Of(ids), new GradeScale(null));
        var plan = roles.Infer(RecordReader.Read(file, account), account);
        var read = plan.Read(queries, roles.Scale, warn);
        if (plan.File.UnusedColumns.Find(SplitColumn.IsName) is { } split)
            warn($"{file.Name}: the rows of every {Place.Quote(split)} are scored together.");

        return read.Renamed(
            query => query, id => ids.Contains(id) ? id : KnownIds.Spellings(id).FirstOrDefault(ids.Contains, id));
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

    /// <summary>The same grades under other spellings of their ids.</summary>
    public Qrels Renamed(Func<string, string> query, Func<string, string> document)
    {
        var renamed = new Qrels();
        foreach (var (asked, judged) in Grades)
        {
            foreach (var (id, grade) in judged)
                renamed.Set(query(asked), document(id), grade);
        }
        foreach (var (asked, text) in Texts)
            renamed.Texts[query(asked)] = text;
        return renamed;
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
}

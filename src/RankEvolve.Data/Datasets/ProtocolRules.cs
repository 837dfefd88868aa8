using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Joins a collection's queries and judgments to its index, under a protocol's conventions.</summary>
sealed class ProtocolRules(Protocol protocol, DatasetSource dataset, SearchIndex index, LoadCheck check)
{
    const double SelfHitShare = 0.5;

    // Where this share of the equal ids are the same text, the rest are taken to be too.
    const double SameTextShare = 0.9;

    bool areQueriesDocuments;

    public List<JudgedQuery> Apply(CollectionSource source)
    {
        var topics = new Dictionary<string, Topic>();
        foreach (var topic in source.Topics)
        {
            if (!topics.TryAdd(topic.Id, topic))
                check.Note(Finding.RepeatedQuery, topic.Id);
            else if (!source.HasOtherQueries && !source.Qrels.Grades.ContainsKey(topic.Id))
                check.Note(Finding.UnjudgedQuery, topic.Id);
        }
        if (!source.Qrels.Grades.Keys.Any(topics.ContainsKey))
            throw Disjoint(source, "query", source.Qrels.Grades.Keys, "queries", topics.Keys);

        areQueriesDocuments = protocol == Protocol.Standard && !dataset.QueriesAreDocuments
            && AreDocuments(topics.Values.Where(topic => source.Qrels.Grades.ContainsKey(topic.Id)));
        var queries = new List<JudgedQuery>();
        foreach (var (id, grades) in source.Qrels.Grades)
        {
            if (!topics.TryGetValue(id, out var topic))
                check.Note(Finding.AbsentQuery, id);
            else if (Judge(topic, grades) is { } query)
                queries.Add(query);
        }
        if (queries.Exists(query => query.Relevant.Count > 0))
        {
            check.Notices.AddRange(new MatchCheck(index, source.Corpus.Plan, queries).Notices());
            return queries;
        }

        var judged = source.Qrels.Documents;
        throw judged.Any(id => Find(id) >= 0)
            ? new InputException($"{source.Name}: no document is judged relevant. Give relevant ones a grade of "
                + $"{Math.Max(1, dataset.RelevanceLevel)} or more.")
            : Disjoint(source, "document", judged, "documents", Enumerable.Range(0, index.Count).Select(index.Id));
    }

    JudgedQuery? Judge(Topic topic, Dictionary<string, double> grades)
    {
        var byDocument = new Dictionary<int, double>();
        var judgments = new List<(int Doc, double Grade)>();
        foreach (var (id, grade) in grades)
        {
            if (Find(id) is var doc and >= 0)
            {
                byDocument[doc] = grade;
                continue;
            }
            check.Note(protocol == Protocol.Paper ? Finding.AbsentDocumentLeftOut : Finding.AbsentDocument, id);
            judgments.Add((-1, grade));
        }
        judgments.AddRange(byDocument.Select(judged => (judged.Key, judged.Value)));
        if (string.IsNullOrWhiteSpace(topic.Text))
            check.Note(Finding.EmptyQuery, topic.Id);
        if (!grades.Values.Any(grade => grade > 0))
            check.Note(protocol == Protocol.Paper ? Finding.NothingRelevantSkipped : Finding.NothingRelevant, topic.Id);

        if (protocol == Protocol.Paper)
        {
            judgments = [.. judgments.Where(judged => judged.Doc >= 0).Select(j => (j.Doc, j.Grade > 0 ? 1.0 : 0))];
            return judgments.Exists(j => j.Grade > 0) ? new JudgedQuery(topic.Id, topic.Text, judgments, []) : null;
        }
        var excluded = topic.Excluded.Select(Find).Append(SelfHit(topic, byDocument)).Where(doc => doc >= 0);
        return new JudgedQuery(
            topic.Id, topic.Text, judgments, [.. excluded.Distinct().Order()], dataset.RelevanceLevel);
    }

    /// <summary>
    /// The document that is the query itself, or -1. One that is judged relevant is an answer instead.
    /// </summary>
    int SelfHit(Topic topic, Dictionary<int, double> grades)
    {
        var doc = index.Find(topic.Id);
        if (doc < 0 || dataset.QueriesAreDocuments)
            return doc;
        if (grades.GetValueOrDefault(doc) > 0 || !(areQueriesDocuments || IsItself(doc, topic.Text)))
            return -1;
        check.Note(Finding.SelfHit, topic.Id);
        return doc;
    }

    bool AreDocuments(IEnumerable<Topic> topics)
    {
        var sharing = topics.Where(topic => index.Find(topic.Id) >= 0).Take(100).ToList();
        return sharing.Count(topic => IsItself(index.Find(topic.Id), topic.Text)) > SameTextShare * sharing.Count;
    }

    /// <summary>Whether the query is most of the document, and not some words that it happens to hold.</summary>
    bool IsItself(int doc, string query) =>
        string.Join(' ', SurfaceForms.Of(index.Data.Analyzer.Normalize(query))) is var words
        && index.Data.Analyzer.Normalize(index.Text(doc)) is var text
        && words.Length > SelfHitShare * text.Length && text.Contains(words, StringComparison.Ordinal);

    int Find(string id) => KnownIds.Find(index, id);

    static InputException Disjoint(
        CollectionSource source, string what, IEnumerable<string> judged, string file, IEnumerable<string> has) => new(
        $"{source.Name}: the judgments and the {file} have no {what} id in common. The judgments have "
        + $"{LoadCheck.Examples(judged)}; the {file} have {LoadCheck.Examples(has)}. "
        + "Check the columns, and that leading zeros and prefixes were kept. " + FilePlan.SeeInspect);
}

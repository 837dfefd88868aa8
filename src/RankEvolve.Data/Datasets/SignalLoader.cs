using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Gives each query the scores that other systems gave it, from their run files.</summary>
sealed class SignalLoader(Action<string> warn)
{
    // A dataset's splits share their runs.
    readonly Dictionary<string, Dictionary<string, (string Id, double Score)[]>> runs = [];

    public TestCollection Add(TestCollection collection, IReadOnlyDictionary<string, string>? signals)
    {
        if (signals is not { Count: > 0 })
            return collection;
        if (signals.Keys.FirstOrDefault(name => !IsName(name)) is { } odd)
        {
            throw new InputException(
                $"{Place.Quote(odd)} cannot name a signal. Start with a letter, and use letters, digits, - and _.");
        }
        var lists = signals.ToDictionary(signal => signal.Key, signal => Read(signal.Key, signal.Value, collection));
        var queries = collection.Queries.Select((query, at) => query.With(
            query.Evidence with { Signals = lists.ToDictionary(list => list.Key, list => list.Value[at]) }));
        var hashes = signals.ToDictionary(signal => signal.Key, signal => InputFile.OnDisk(signal.Value).Hash());
        return collection with { Queries = [.. queries], Signals = hashes };
    }

    /// <summary>What a run says of one search: its only list, or the one whose query id is the text.</summary>
    public static List<Hit>? ListFor(string text, string path, Action<string> warn)
    {
        var run = RunFile.ReadScores(CollectionReader.Single(InputFile.OnDisk(path)), warn);
        var list = run.Count == 1
            ? run.Values.Single()
            : run.GetValueOrDefault(new RunQueries(run.Keys).NameOf(text, text));
        return list?.Select(hit => new Hit(Uri.UnescapeDataString(hit.Id), (float)hit.Score)).ToList();
    }

    static bool IsName(string name) =>
        name != "" && char.IsLetter(name[0]) && name.All(c => char.IsLetterOrDigit(c) || c is '-' or '_');

    /// <summary>Each query's list, without the documents that the corpus lacks or that the query excludes.</summary>
    ScoredDoc[][] Read(string name, string path, TestCollection collection)
    {
        if (!runs.TryGetValue(path, out var run))
            runs[path] = run = RunFile.ReadScores(CollectionReader.Single(InputFile.OnDisk(path)), warn);

        var names = new RunQueries(run.Keys);
        var (unknown, known) = (new HashSet<string>(), 0L);
        var lists = collection.Queries.Select(ListOf).ToArray();
        var lacking = collection.Queries.Where(query => !run.ContainsKey(names.NameOf(query.Id, query.Text)));
        Check([.. lacking.Select(query => query.Id)]);
        return lists;

        ScoredDoc[] ListOf(JudgedQuery query)
        {
            var hits = new List<ScoredDoc>();
            foreach (var (id, score) in run.GetValueOrDefault(names.NameOf(query.Id, query.Text), []))
            {
                if (!float.IsFinite((float)score))
                {
                    throw new InputException($"{path}: the score of {Place.Quote(id)} for the query "
                        + $"{Place.Quote(query.Id)} is infinite or too large. Write a finite number.");
                }
                if (RunFile.Find(collection.Index, id) is >= 0 and var doc)
                    hits.Add(new ScoredDoc(doc, (float)score));
                else
                    unknown.Add(id);
            }
            known += hits.Count;
            return [.. hits.DistinctBy(hit => hit.Doc).Where(hit => !query.Excluded.Contains(hit.Doc))];
        }

        void Check(List<string> lacking)
        {
            var signal = $"The signal {name} ({path})";
            var documents = Enumerable.Range(0, collection.Index.Count).Select(collection.Index.Id);
            if (lacking.Count == lists.Length)
                throw Disjoint("query", run.Keys, lacking);
            if (known == 0 && unknown.Count > 0)
                throw Disjoint("document", unknown, documents);
            if (lacking.Count > 0)
            {
                warn($"{signal} lacks {lacking.Count:N0} of the {lists.Length:N0} queries of {collection.Name}, such "
                    + $"as {LoadCheck.Examples(lacking)}. For them it is empty.");
            }
            if (unknown.Count > 0)
            {
                warn($"{signal} scores {unknown.Count:N0} documents that {collection.Name} does not have, such as "
                    + $"{LoadCheck.Examples(unknown)}. They are left out.");
            }

            InputException Disjoint(string what, IEnumerable<string> ours, IEnumerable<string> theirs) => new(
                $"{signal} and {collection.Name} have no {what} id in common. The run has {LoadCheck.Examples(ours)}; "
                + $"the dataset has {LoadCheck.Examples(theirs)}. Give a run of this dataset, with every split's "
                + "queries in it.");
        }
    }
}

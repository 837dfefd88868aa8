using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>A run file in the place of a ranker, such as one from the system that a user runs today.</summary>
sealed class SavedRun(string path, Action<string> warn)
{
    readonly Dictionary<string, string[]> rankings =
        RunFile.Read(CollectionReader.Single(InputFile.OnDisk(path)), warn);

    RunQueries Queries => field ??= new RunQueries(rankings.Keys);

    /// <summary>Tells a run from a ranker's source, which may have any name.</summary>
    public static bool IsAt(string path) => File.Exists(path) && Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".cs" => false,
        ".run" or ".trec" or ".gz" or ".zip" => true,
        var extension when RecordReader.Extensions.Contains(extension) => true,
        _ => !File.ReadLines(path).Any(line => line.Contains(nameof(Corpus)) && line.Contains('(')),
    };

    /// <summary>Whether it ranks anything for the query.</summary>
    public bool Has(JudgedQuery query) => rankings.ContainsKey(Queries.NameOf(query.Id, query.Text));

    /// <summary>What puts it at a disadvantage: queries that it lacks, and documents that the corpus does.</summary>
    /// <exception cref="InputException">It is a run on other data.</exception>
    public List<Notice> Gaps(IEnumerable<Dataset> datasets)
    {
        List<Notice> gaps = [];
        var name = Path.GetFileName(path);
        foreach (var part in datasets.SelectMany(dataset => dataset.Parts))
        {
            var lacking = part.Queries.Where(query => !Has(query)).Select(query => query.Id).ToList();
            if (lacking.Count == part.Queries.Count)
                throw Disjoint(part, "query", rankings.Keys, lacking);
            var ids = part.Queries.SelectMany(IdsFor).Distinct().ToList();
            var unknown = ids.FindAll(id => Find(part, id) < 0);
            if (unknown.Count == ids.Count)
                throw Disjoint(part, "document", ids, Enumerable.Range(0, part.Index.Count).Select(part.Index.Id));

            if (lacking.Count > 0)
            {
                gaps.Add(new(
                    NoticeKind.MissingQueries,
                    $"{name} lacks {lacking.Count:N0} of the {part.Queries.Count:N0} queries of {part.Name}, such as "
                    + $"{Examples(lacking)}. It scores 0 on them, which is fair only if its system found nothing."));
            }
            if (unknown.Count > 0)
            {
                gaps.Add(new(
                    NoticeKind.UnknownDocuments,
                    $"{name} ranks {unknown.Count:N0} documents that {part.Name} does not have, of {ids.Count:N0}, "
                    + $"such as {Examples(unknown)}. They count as wrong. Check that both spell their ids alike."));
            }
        }
        return gaps;
    }

    /// <summary>A document that the corpus lacks keeps its rank, as -1.</summary>
    public IReadOnlyList<DatasetScore> Score(IEnumerable<Dataset> datasets, int depth)
    {
        return [.. datasets.Select(dataset => new DatasetScore(dataset, [.. dataset.Parts.Select(Rank)]))];

        PartScore Rank(TestCollection part) =>
            new(part, new Rankings([.. part.Queries.Select(query => Hits(part, query))], 0, 0));

        ScoredDoc[] Hits(TestCollection part, JudgedQuery query) =>
        [
            .. WithoutRepeats(IdsFor(query).Select(id => Find(part, id)))
                .Where(doc => Array.BinarySearch(query.Excluded, doc) < 0)
                .Take(depth)
                .Select((doc, rank) => new ScoredDoc(doc, -rank)),
        ];
    }

    // Two spellings of an id are one document.
    static IEnumerable<int> WithoutRepeats(IEnumerable<int> docs)
    {
        var seen = new HashSet<int>();
        return docs.Where(doc => doc < 0 || seen.Add(doc));
    }

    string[] IdsFor(JudgedQuery query) => rankings.GetValueOrDefault(Queries.NameOf(query.Id, query.Text), []);

    static int Find(TestCollection part, string id) => RunFile.Find(part.Index, id);

    static string Examples(IEnumerable<string> ids) => string.Join(", ", ids.Take(3).Select(Place.Quote));

    InputException Disjoint(TestCollection part, string what, IEnumerable<string> ours, IEnumerable<string> theirs) =>
        new($"{path} and {part.Name} have no {what} id in common. The run has {Examples(ours)}; the dataset has "
            + $"{Examples(theirs)}. Check that both are of the same dataset and split.");
}

namespace RankEvolve;

/// <summary>How relevant a document is to a query.</summary>
/// <param name="Query">The text that was searched for.</param>
/// <param name="DocumentId">The document's id.</param>
/// <param name="Grade">Higher is better. 0 or less means that it is not relevant.</param>
public readonly record struct Judgment(string Query, string DocumentId, double Grade = 1);

/// <summary>Judged queries for a ranker to learn from, such as a run's <c>best.judgments</c>.</summary>
public sealed class JudgmentSet
{
    internal const string Extension = ".judgments";

    readonly List<JudgedCorpus> corpora;

    /// <summary>Takes judgments in any order. Of several for one query and document, the last counts.</summary>
    /// <exception cref="ArgumentException">A query or an id is null, or a grade is not a finite number.</exception>
    public JudgmentSet(IEnumerable<Judgment> judgments)
    {
        var queries = new Dictionary<string, JudgedText>();
        foreach (var (query, id, grade) in judgments)
        {
            if (query is null || id is null || !float.IsFinite((float)grade))
            {
                throw new ArgumentException(
                    $"The judgment (\"{query}\", \"{id}\", {grade}) needs a query, an id and a finite grade.",
                    nameof(judgments));
            }
            queries.TryAdd(query, new JudgedText(query, []));
            queries[query].Grades[id] = (float)grade;
        }
        corpora = [new JudgedCorpus(Landmarks: [], [.. queries.Values])];
    }

    JudgmentSet(List<JudgedCorpus> corpora) => this.corpora = corpora;

    /// <summary>The number of judged queries.</summary>
    public int Count => corpora.Sum(corpus => corpus.Queries.Count);

    /// <summary>Reads a file that a run, or <see cref="Save"/>, wrote.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, or a later release wrote it.</exception>
    public static JudgmentSet Load(string path) => new(JudgmentFile.Read(path));

    /// <summary>Writes one file, which appears whole or not at all. It holds the text of every query.</summary>
    public void Save(string path) => JudgmentFile.Write(path, corpora);

    /// <summary>Where the judgments that a ranker's file learned from are kept.</summary>
    internal static string PathBeside(string ranker) => Path.ChangeExtension(ranker, Extension);

    /// <summary>The judged queries of some corpora, each of which will be known again by its documents.</summary>
    internal static JudgmentSet Of(IEnumerable<(SearchIndex Index, IReadOnlyList<GradedQuery> Queries)> corpora) =>
        new(corpora.Select(corpus => JudgedCorpus.Of(corpus.Index.Data, corpus.Queries)).ToList());

    /// <summary>The queries that judged documents of this index, without the documents that it lacks.</summary>
    internal List<GradedQuery> For(SearchIndex index) => [.. corpora.SelectMany(corpus => corpus.For(index.Data))];
}

using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>
/// All judged queries of one corpus, by their words and by their relevant documents. It is built once, in time and
/// memory that grow as their number does, and is then safe for any thread. Rankers see it only through
/// <see cref="VisibleJudgments"/>.
/// </summary>
sealed class JudgmentIndex
{
    readonly Analyzer analyzer;
    readonly Dictionary<string, int> wordIds = [];
    readonly int[] places;
    readonly ulong[] wordSets;

    public JudgmentIndex(Analyzer analyzer, SharedChannels channels, IReadOnlyList<GradedQuery> learned)
    {
        using var timed = BuildTime.Start();
        Space = channels.Words;
        this.analyzer = analyzer;
        var sorted = learned.Index()
            .Where(given => given.Item.Grades.Length > 0)
            .Select(given => (given.Index, Query: new Precedent(WordsOf(given.Item.Text), given.Item.Grades, Space)))
            .OrderBy(given => given.Query.Order)
            .ToArray();
        Queries = Array.ConvertAll(sorted, given => given.Query);
        Vectors = Array.ConvertAll(sorted, given => UnitVector.Of(learned[given.Index].Vector));
        wordSets = Array.ConvertAll(Queries, query => query.Order.Words);
        places = [.. Enumerable.Repeat(-1, learned.Count)];
        foreach (var (place, given) in sorted.Index())
            places[given.Index] = place;

        WordsByQuery = new(Queries.SelectMany((query, place) => query.Words.Select(word => (place, wordIds[word]))));
        ByWord = new(Queries.SelectMany((query, place) => query.Words.Select(word => (wordIds[word], place))));
        ByDocument = new(
            Queries.SelectMany((query, place) => query.Relevant.Select(one => (one.Doc, (place, one.Score)))));
        CorpusIdfs = [.. Words.Select(CorpusIdf)];
        Totals = new JudgmentTotals(Queries);
        Evidence = new BoundedCache<WordEvidence>(channels.Budget, Words.Count);

        ImmutableArray<string> WordsOf(string text) => [.. Analyze(text).Distinct().Select(Intern)];
    }

    public TokenSpace Space { get; }

    /// <summary>In an order that their content decides, so that leaving some out keeps the others' order.</summary>
    public Precedent[] Queries { get; }

    /// <summary>Each query's unit vector, which is empty if it has none.</summary>
    public float[][] Vectors { get; }

    /// <summary>The queries' words, also those that the corpus lacks. A word's number is its place here.</summary>
    public List<string> Words { get; } = [];

    public float[] CorpusIdfs { get; }

    public Lists<int> WordsByQuery { get; }

    /// <summary>The places of the queries that have each word, ascending.</summary>
    public Lists<int> ByWord { get; }

    /// <summary>The places of the queries that found each document relevant, ascending.</summary>
    public Lists<(int Place, float Gain)> ByDocument { get; }

    public JudgmentTotals Totals { get; }

    public BoundedCache<WordEvidence> Evidence { get; }

    public List<string> Analyze(string text)
    {
        var words = new List<string>();
        analyzer.CreateReader()(text, words);
        return words;
    }

    /// <summary>The word's number, or -1.</summary>
    public int Find(string word) => wordIds.GetValueOrDefault(word, -1);

    /// <summary>Where a query of the given list is in <see cref="Queries"/>, or -1 if it judged nothing.</summary>
    public int PlaceOf(int given) => places[given];

    /// <summary>The places of the queries with just these distinct words, in any order.</summary>
    public IEnumerable<int> WithWords(ImmutableArray<string> words)
    {
        var wanted = Precedent.HashOfSet(words);
        var (first, end) = (0, wordSets.Length);
        while (first < end)
        {
            var middle = (first + end) >>> 1;
            (first, end) = wordSets[middle] < wanted ? (middle + 1, end) : (first, middle);
        }
        return Enumerable.Range(first, wordSets.Length - first).TakeWhile(place => wordSets[place] == wanted);
    }

    /// <summary>The word as a term of the corpus, if it is one.</summary>
    public Term? TermOf(string word) =>
        Space.Vocabulary.Find(word) is >= 0 and var id && Space.Term(id, 1) is { Df: > 0 } term ? term : null;

    public float CorpusIdf(string word)
    {
        var df = TermOf(word)?.Df ?? 1;
        return MathF.Log(1 + (Math.Max(Space.DocumentCount - df, 0) + 0.5f) / (df + 0.5f));
    }

    string Intern(string word)
    {
        if (wordIds.TryAdd(word, Words.Count))
            Words.Add(word);
        return Words[wordIds[word]];
    }
}

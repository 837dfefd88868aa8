using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Finds the judged queries that are like a search, with work that does not grow with their number.</summary>
static class Similarity
{
    const int MostSimilar = 50;

    // So many entries of the rarest words' lists are read, and so many of the best then get their exact cosine.
    const int MostEntries = 1000, MostCompared = 80;

    const int MostQueriesOfDocument = 200;

    /// <summary>By the cosine of their sets of words, each weighed by its rarity in documents and queries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ImmutableArray<(Precedent, float)> ByWords(VisibleJudgments visible, ImmutableArray<string> words)
    {
        var index = visible.Index;
        var numbers = words.Select(index.Find).ToArray();
        var squares = new float[numbers.Length];
        for (var at = 0; at < numbers.Length; at++)
        {
            var corpusIdf = numbers[at] < 0 ? index.CorpusIdf(words[at]) : index.CorpusIdfs[numbers[at]];
            squares[at] = corpusIdf * QueryIdf(visible, numbers[at]);
        }
        var ownSquares = squares.Sum();

        // The very same words may all be too common to lead to their query.
        var repeats = index.WithWords(words).Where(visible.Shows).Take(MostSimilar);
        int[] candidates = [.. Candidates(visible, numbers, squares).Union(repeats)];

        var cosines = Tally.Start(index.Queries.Length);
        foreach (var place in candidates)
        {
            var (shared, theirSquares) = (0f, 0f);
            foreach (var word in index.WordsByQuery[place])
            {
                var square = index.CorpusIdfs[word] * QueryIdf(visible, word);
                theirSquares += square;
                shared += numbers.Contains(word) ? square : 0;
            }
            cosines.Add(place, MathF.Min(shared / MathF.Sqrt(ownSquares * theirSquares), 1));
        }
        var best = cosines.Finish(MostSimilar, (_, cosine, _) => cosine);
        return [.. best.Select(one => (index.Queries[one.Doc], one.Score))];
    }

    /// <summary>The one search here that reads every judged query.</summary>
    public static ImmutableArray<(Precedent, float)> ByVector(VisibleJudgments visible, float[] unit)
    {
        var index = visible.Index;
        var cosines = Tally.Start(index.Queries.Length);
        for (var place = 0; place < index.Vectors.Length; place++)
        {
            if (index.Vectors[place].Length == unit.Length && visible.Shows(place))
                cosines.Add(place, MathF.Min(Dots.Of(unit, index.Vectors[place]), 1));
        }
        var best = cosines.Finish(MostSimilar, (_, cosine, _) => cosine);
        return [.. best.Select(one => (index.Queries[one.Doc], one.Score))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Precedent, float)[] ByDocuments(VisibleJudgments visible, ScoredDoc[] docs, int count)
    {
        var queries = visible.Index.Queries;
        var overlaps = Tally.Start(queries.Length);
        foreach (var (doc, weight) in docs)
        {
            var holders = visible.Index.ByDocument[doc];
            for (int at = 0, read = 0; at < holders.Length && read < MostQueriesOfDocument; at++)
            {
                if (!visible.Shows(holders[at].Place))
                    continue;
                overlaps.Add(holders[at].Place, weight * holders[at].Gain);
                read++;
            }
        }
        var best = overlaps.Finish(count, (place, overlap, _) => overlap / queries[place].RelevantNorm);
        return Array.ConvertAll(best, one => (queries[one.Doc], one.Score * queries[one.Doc].RelevantNorm));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static IEnumerable<int> Candidates(VisibleJudgments visible, int[] numbers, float[] squares)
    {
        var index = visible.Index;
        var shared = Tally.Start(index.Queries.Length);
        var read = 0;
        foreach (var word in Enumerable.Range(0, numbers.Length).OrderBy(at => visible.QueriesWith(numbers[at])))
        {
            var places = index.ByWord[numbers[word]];
            for (var at = 0; at < places.Length && read < MostEntries; at++)
            {
                if (!visible.Shows(places[at]))
                    continue;
                shared.Add(places[at], squares[word]);
                read++;
            }
        }
        var best = shared.Finish(MostCompared, (place, sum, _) => sum / MathF.Sqrt(index.WordsByQuery[place].Length));
        return best.Select(one => one.Doc);
    }

    static float QueryIdf(VisibleJudgments visible, int word) =>
        MathF.Log((visible.Count + 1) / (visible.QueriesWith(word) + 0.5f));
}

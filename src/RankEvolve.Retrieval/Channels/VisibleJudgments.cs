using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>
/// The judged queries less some hidden ones. Every answer is, to the bit, what an index of the others alone would give.
/// So a count has the hidden queries' count taken from it, and all else is computed from the first visible entries of a
/// list, whose order does not depend on what else is in it. Safe for any thread.
/// </summary>
sealed class VisibleJudgments
{
    // A word's evidence comes from at most this many queries, which bounds what one search costs.
    const int MostQueriesOfWord = 500;

    readonly HashSet<int> hidden;
    readonly JudgmentTotals hiddenTotals;
    readonly Dictionary<int, (int Queries, int FirstPlace)> hiddenWords = [];
    readonly long hiddenHash;

    /// <param name="index">All judged queries.</param>
    /// <param name="hidden">Places in the list that the index was built from.</param>
    public VisibleJudgments(JudgmentIndex index, int[] hidden)
    {
        Index = index;
        int[] places = [.. hidden.Select(index.PlaceOf).Where(place => place >= 0).Distinct().Order()];
        this.hidden = [.. places];
        hiddenHash = (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(places.AsSpan())) | 1;
        hiddenTotals = new JudgmentTotals(places.Select(place => index.Queries[place]));
        foreach (var place in places)
        {
            foreach (var word in index.WordsByQuery[place])
            {
                var (queries, firstPlace) = hiddenWords.GetValueOrDefault(word, (0, place));
                hiddenWords[word] = (queries + 1, firstPlace);
            }
        }

        var all = index.Totals;
        var lost = hiddenTotals.Documents.Count(doc => all[doc].Relevant > 0 && CountsOf(doc).Relevant == 0);
        AverageFieldLength = Mean(all.FieldLength - hiddenTotals.FieldLength, all.RelevantDocuments - lost);
        MeanRecall = Mean(all.RecallSum - hiddenTotals.RecallSum, all.RecallCount - hiddenTotals.RecallCount)
            / JudgmentTotals.WholeRecall;
    }

    public JudgmentIndex Index { get; }

    public int Count => Index.Queries.Length - hidden.Count;

    public float AverageFieldLength { get; }

    public float MeanRecall { get; }

    public bool Shows(int place) => hidden.Count == 0 || !hidden.Contains(place);

    /// <summary>How many queries have the word. A word that none has may have the number -1.</summary>
    public int QueriesWith(int word) =>
        Index.ByWord[word].Length - (hiddenWords.TryGetValue(word, out var left) ? left.Queries : 0);

    public DocumentCounts CountsOf(int doc)
    {
        var (all, left) = (Index.Totals[doc], hiddenTotals[doc]);
        return new DocumentCounts(all.Relevant - left.Relevant, all.Rejected - left.Rejected, all.Length - left.Length);
    }

    /// <summary>For a word that some visible query has.</summary>
    public WordEvidence EvidenceOf(int word)
    {
        // Unless a hidden query is among those that are read, it is the same for every search.
        var places = Index.ByWord[word];
        var lastRead = places[Math.Min(places.Length, MostQueriesOfWord) - 1];
        var isOwn = hiddenWords.TryGetValue(word, out var left) && left.FirstPlace <= lastRead;
        var key = new CacheKey(word, isOwn ? hiddenHash : 0);
        if (Index.Evidence.Find(key) is { } known)
            return known;

        using var timed = BuildTime.Start();
        var queries = new List<Precedent>();
        for (var at = 0; at < places.Length && queries.Count < MostQueriesOfWord; at++)
        {
            if (Shows(places[at]))
                queries.Add(Index.Queries[places[at]]);
        }
        var evidence = new WordEvidence(Index, Index.Words[word], queries);
        return Index.Evidence.Add(key, evidence, evidence.Bytes);
    }

    static float Mean(long sum, long count) => count == 0 ? 0 : (float)((double)sum / count);
}

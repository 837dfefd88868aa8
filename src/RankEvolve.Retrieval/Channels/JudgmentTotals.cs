using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>
/// Counts over some judged queries. They are whole numbers, so that taking the hidden queries' from those of all leaves
/// exactly the counts of the rest.
/// </summary>
sealed class JudgmentTotals
{
    /// <summary>A recall of 1 in <see cref="RecallSum"/>.</summary>
    public const int WholeRecall = 1 << 20;

    readonly Dictionary<int, DocumentCounts> documents = [];

    public JudgmentTotals(IEnumerable<Precedent> queries)
    {
        foreach (var query in queries)
        {
            foreach (var (doc, _) in query.Relevant)
            {
                ref var counts = ref CollectionsMarshal.GetValueRefOrAddDefault(documents, doc, out _);
                counts = counts with { Relevant = counts.Relevant + 1, Length = counts.Length + query.Words.Length };
                FieldLength += query.Words.Length;
            }
            foreach (var doc in query.Rejected)
            {
                ref var counts = ref CollectionsMarshal.GetValueRefOrAddDefault(documents, doc, out _);
                counts = counts with { Rejected = counts.Rejected + 1 };
            }
            foreach (var recall in query.Recalls.Where(recall => !float.IsNaN(recall)))
            {
                RecallSum += (long)(recall * WholeRecall);
                RecallCount++;
            }
        }
        RelevantDocuments = documents.Values.Count(counts => counts.Relevant > 0);
    }

    /// <summary>The documents that were judged, in no order.</summary>
    public IEnumerable<int> Documents => documents.Keys;

    public int RelevantDocuments { get; }

    /// <summary>The sum of all documents' <see cref="DocumentCounts.Length"/>.</summary>
    public long FieldLength { get; }

    public long RecallSum { get; }

    public long RecallCount { get; }

    public DocumentCounts this[int doc] => documents.TryGetValue(doc, out var counts) ? counts : default;
}

/// <param name="Relevant">The queries that found the document relevant.</param>
/// <param name="Rejected">Those that judged it not relevant.</param>
/// <param name="Length">The words of the former.</param>
readonly record struct DocumentCounts(int Relevant, int Rejected, int Length);

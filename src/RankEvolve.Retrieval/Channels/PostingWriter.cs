namespace RankEvolve;

/// <summary>Collects a posting list from counts that arrive in document order.</summary>
sealed class PostingWriter
{
    readonly List<int> docs = [];
    readonly List<ushort> tfs = [];
    long cf;

    public void Add(int doc, int count)
    {
        if (count == 0)
            return;
        cf += count;
        if (docs.Count > 0 && docs[^1] == doc)
        {
            tfs[^1] = PostingList.Saturate((long)tfs[^1] + count);
            return;
        }
        docs.Add(doc);
        tfs.Add(PostingList.Saturate(count));
    }

    public PostingList Finish() => new(docs.ToArray(), tfs.ToArray(), cf);
}

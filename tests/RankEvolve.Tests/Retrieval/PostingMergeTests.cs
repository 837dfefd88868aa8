namespace RankEvolve.Tests.Retrieval;

public class PostingMergeTests
{
    [Theory]
    [InlineData(200)]
    [InlineData(1_000_000)]
    public void Dense_and_sparse_lists_merge_to_their_sums_which_stop_at_65535(int documents)
    {
        var random = new Random(documents);
        var parts = Enumerable.Range(1, 4).Select(times =>
        {
            int[] docs = [.. Enumerable.Range(documents - 200, 200).Where(_ => random.Next(3) == 0)];
            var tfs = random.GetItems<ushort>([1, 2, 256, 30_000], docs.Length);
            return (List: new PostingList(docs, tfs, tfs.Sum(tf => (long)tf)), Times: times);
        }).ToArray();
        var sums = new SortedDictionary<int, long>();
        foreach (var (list, times) in parts)
        {
            foreach (var (doc, tf) in list.Docs.ToArray().Zip(list.Tfs.ToArray()))
                sums[doc] = sums.GetValueOrDefault(doc) + tf * times;
        }

        var merged = PostingMerge.Of(parts, documents);

        Assert.Equal(sums.Keys, merged.Docs.ToArray());
        Assert.Equal(sums.Values.Select(sum => (ushort)Math.Min(sum, 65_535)), merged.Tfs.ToArray());
        Assert.Equal(sums.Values.Sum(), merged.Cf);
    }
}

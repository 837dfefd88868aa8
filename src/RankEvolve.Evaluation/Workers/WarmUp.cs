namespace RankEvolve.Evaluation.Workers;

/// <summary>
/// Takes the engine through its paths once, so that the first ranker's times do not include the JIT's.
/// </summary>
sealed class WarmUp : Ranker
{
    readonly (Channel Channel, Impacts ByTf, Impacts ByDoc)[] channels;

    WarmUp(Corpus corpus) => channels =
    [
        .. new[] { corpus.Words, corpus.Words.Map(word => word[..2]), corpus.Words.Pairs() }.Select(channel => (
            channel,
            channel.Impacts((_, tf) => tf),
            channel.Impacts((_, tf, doc) => tf / (channel.Length(doc) + channel.AverageLength)))),
    ];

    public static void Run()
    {
        using var index = SearchIndex.Analyze(
            Enumerable.Range(0, 100).Select(i => new Document($"{i}", $"common w{i % 9} w{i}")),
            Analyzer.Paper, threads: 1);
        List<Query> queries = [index.Parse("common w1 w10"), .. Enumerable.Repeat(index.Parse("w50"), 8)];
        index.Use(corpus => new WarmUp(corpus))
            .Rank(queries, [.. queries.Select(_ => Array.Empty<int>())], 10, threads: 2);
    }

    public override void Score(Query query, Scores scores)
    {
        var highest = scores.NewAccumulator();
        foreach (var (channel, byTf, byDoc) in channels)
        {
            foreach (var term in channel.Terms(query))
            {
                scores.Add(byTf, term);
                scores.Add(byDoc, term);
                highest.Max(term, 1);
            }
        }
        scores.Rescore((doc, score) => score + highest[doc]);

        var (words, prefixes, head) = (channels[0].Channel, channels[1].Channel, scores.Top(1));
        var feedback = scores.NewTermWeights();
        foreach (var term in words.Terms(head[0].Doc))
            feedback.Add(term, words.Keywords(head[0].Doc).Length);
        feedback.Top(1);
        prefixes.Matches(prefixes.TermsByToken(query)[0].Terms, head[0].Doc);
        foreach (var (near, cosine) in prefixes.Neighbours(head[0].Doc))
            scores.Add(near, cosine);
        scores.PutFirst(head);
    }
}

namespace RankEvolve.Tests.Retrieval;

/// <summary>What lasts for one query, and no longer.</summary>
public class QueryScopeTests
{
    [Theory]
    [InlineData("w1x")]
    [InlineData("w300x")]
    public void An_excluded_document_is_hidden_from_the_whole_query_and_not_from_the_next(string word)
    {
        var data = new RandomCorpus(6, 3000);
        var holder = Array.FindIndex(data.Tokens, tokens => tokens.Contains(word));
        var seen = new List<string>();
        var searcher = data.Index.Use(corpus => new LambdaRanker((query, scores) =>
        {
            var term = corpus.Words.Terms(query)[0];
            foreach (var accumulator in new[] { scores, scores.NewAccumulator() })
            {
                accumulator.Add(term, 1);
                Note("sum", accumulator[holder] != 0);
                accumulator.Max(term, 2);
                Note("max", accumulator[holder] != 0);
                accumulator.Add(holder, 3);
                Note("add", accumulator[holder] != 0);
            }
            Note("top", scores.Top(3000).Any(hit => hit.Doc == holder));
            scores.Rescore((doc, score) => Note("rescore", doc == holder) + score);
        }));

        Assert.DoesNotContain(searcher.Rank(data.Index.Parse(word), [holder], 3000), hit => hit.Doc == holder);
        Assert.Empty(seen);
        Assert.Equal(holder, searcher.Rank(data.Index.Parse(word), [], 1)[0].Doc);
        Assert.Equal(["sum", "max", "add", "sum", "max", "add", "top", "rescore"], seen);

        float Note(string way, bool shows)
        {
            if (shows)
                seen.Add(way);
            return 0;
        }
    }

    [Fact]
    public void Impacts_made_for_one_query_are_not_kept()
    {
        var corpus = new Corpus(new RandomCorpus(6, 300).Index, Kernels.Widest, 1);
        var made = new List<WeakReference>();
        var searcher = new Searcher(corpus, _ => new LambdaRanker((query, scores) =>
        {
            var (impacts, term) = (corpus.Words.Impacts((_, tf, _) => tf), corpus.Words.Terms(query)[0]);
            scores.Add(impacts, term);
            made.Add(new WeakReference(scores.Sums.Unsettled[0].List));
        }));

        for (var query = 0; query < 20; query++)
            Assert.NotEmpty(searcher.Search("w1x"));
        GC.Collect();

        Assert.Equal(0, corpus.ImpactBudget.Used);
        Assert.DoesNotContain(made[..^1], list => list.IsAlive);
        GC.KeepAlive(searcher);
    }
}

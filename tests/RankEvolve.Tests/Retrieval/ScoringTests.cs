using System.Text;

namespace RankEvolve.Tests.Retrieval;

/// <summary>Holds every vector width and every layout of impacts to plain loops over the text.</summary>
public class ScoringTests
{
    public static TheoryData<int, int, int> Cases()
    {
        var cases = new TheoryData<int, int, int>();
        for (var width = 0; width < Kernels.All.Count; width++)
        {
            // 17,000 documents take more than one block.
            foreach (var (seed, documents) in new[] { 1, 2, 63, 64, 65, 300, 1500, 17_000 }.Index())
                cases.Add(width, documents, seed);
        }
        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Rankings_equal_those_of_plain_loops_to_the_bit(int width, int documents, int seed)
    {
        var data = new RandomCorpus(seed, documents);
        var searcher = new Searcher(new Corpus(data.Index, Kernels.All[width], 1), Tangled);

        foreach (var (i, query) in data.Queries.Append("w1500x w900x w40x").Index())
        {
            var depth = new[] { 1, 10, 100, 1000 }[i % 4];
            int[] excluded = i % 2 == 0 ? [0, documents / 2] : [];
            Assert.Equal(Plain(data, query, excluded, depth), searcher.Rank(data.Index.Parse(query), excluded, depth));
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    public void Rankings_do_not_depend_on_threads_or_file_order(int threads)
    {
        var data = new RandomCorpus(5, 3000);
        var reversed = SearchIndex.Analyze(data.Documents.Reverse(), Analyzer.ForLanguage("none"), threads);

        Assert.Equal(RankAll(data.Index, 1), RankAll(reversed, threads));

        ScoredDoc[][] RankAll(SearchIndex index, int count) =>
            new Searcher(new Corpus(index, Kernels.Widest, count), Tangled)
            .Rank([.. data.Queries.Select(index.Parse)], [.. data.Queries.Select(_ => Array.Empty<int>())], 100, count);
    }

    [Fact]
    public void Ties_break_by_id_descending_in_utf8_order()
    {
        string[] ids = ["😀", "\uFF5E", "é", "document-b", "document-a", "document", "9", "10", "010"];
        var index = SearchIndex.Build(ids.Order().Select(id => new Document(id, "same")));

        var hits = index.Use(corpus => new LambdaRanker((q, s) => s.Add(corpus.Words.Terms(q)[0], 1))).Search("same");

        Assert.Equal(ids, hits.Select(hit => hit.Id));
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.NegativeInfinity)]
    public void One_score_that_is_not_finite_fails_the_query(float score)
    {
        var data = new RandomCorpus(1, 500);
        foreach (var kernels in Kernels.All)
        {
            var searcher = new Searcher(new Corpus(data.Index, kernels, 1), corpus =>
                new LambdaRanker((query, scores) =>
            {
                scores.Add(corpus.Words.Terms(query)[0], 1);
                scores.Add(499, score);
            }));
            Assert.Throws<ArithmeticException>(() => searcher.Search("w1x"));
        }
    }

    [Fact]
    public void A_query_of_rare_terms_visits_only_their_documents()
    {
        var data = new RandomCorpus(3, 17_000);
        var touched = -1;
        var searcher = data.Index.Use(corpus => new LambdaRanker((query, scores) =>
        {
            scores.Add(corpus.Words.Terms(query)[0], 1);
            _ = scores[0];
            touched = scores.Sums.IsSparse ? scores.Sums.Touched.Length : -1;
        }));

        searcher.Search("w700x");

        Assert.Equal(data.Tokens.Count(tokens => tokens.Contains("w700x")), touched);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(100_000)]
    public void Term_weights_give_what_a_dictionary_and_a_stable_sort_do(int count)
    {
        var data = new RandomCorpus(4, 300);
        var compared = 0;
        var searcher = data.Index.Use(corpus => new LambdaRanker((query, scores) =>
        {
            var (weights, plain) = (scores.NewTermWeights(), new Dictionary<Term, float>());
            foreach (var doc in Enumerable.Range(compared++, 100))
            {
                foreach (var term in corpus.Words.Terms(doc).Concat(corpus.Titles.Terms(doc)))
                {
                    weights.Add(term, Weight(term.Text, term.Count));
                    plain[term] = plain.GetValueOrDefault(term) + Weight(term.Text, term.Count);
                }
            }
            Assert.Equal(
                plain.OrderByDescending(entry => entry.Value).Take(count).Select(entry => (entry.Key, entry.Value)),
                weights.Top(count));
        }));

        searcher.Search("first");
        searcher.Search("second");

        Assert.Equal(2, compared);
    }

    static float ByTf(int tf) => tf % 5 == 0 ? 0 : MathF.Sqrt(tf) - 1.2f;

    static float ByDoc(int tf, int doc) => doc % 3 == 0 ? tf / (2f + doc % 4) : 0;

    // Positive, zero and negative weights, and many ties.
    static float Weight(string term, int count) => count * (term.Sum(c => c) % 4 - 1) * 0.75f;

    static LambdaRanker Tangled(Corpus corpus)
    {
        var words = corpus.Words;
        var byTf = words.Impacts((term, tf) => ByTf(tf));
        var byDoc = words.Impacts((term, tf, doc) => ByDoc(tf, doc));
        var byCount = words.Impacts(term => (tf, doc) => (float)tf / term.Count);
        return new LambdaRanker((query, scores) =>
        {
            var (sum, highest) = (scores.NewAccumulator(), scores.NewAccumulator());
            foreach (var (i, term) in words.Terms(query).Index())
            {
                var weight = Weight(term.Text, term.Count);
                scores.Add(i % 2 == 0 ? byDoc : byTf, term, weight);
                sum.Add(byCount, term, weight);
                sum.Add(term, 0.5f);
                highest.Max(i % 2 == 0 ? byTf : byDoc, term, weight);
            }
            scores.Rescore((doc, score) => score * (1 + highest[doc]) - sum[doc]);
        });
    }

    static ScoredDoc[] Plain(RandomCorpus data, string query, int[] excluded, int depth)
    {
        var terms = RandomCorpus.Split(query).CountBy(word => word)
            .Where(t => data.Tokens.Any(d => d.Contains(t.Key))).ToList();
        var hits = new List<ScoredDoc>();
        foreach (var (doc, tokens) in data.Tokens.Index())
        {
            float score = 0, sum = 0, highest = 0;
            var reached = false;
            foreach (var (i, (term, count)) in terms.Index())
            {
                if (tokens.Count(token => token == term) is not (> 0 and var tf))
                    continue;
                reached = true;
                score += Weight(term, count) * (i % 2 == 0 ? ByDoc(tf, doc) : ByTf(tf));
                sum = sum + Weight(term, count) * ((float)tf / count) + 0.5f;
                highest = Math.Max(highest, Weight(term, count) * (i % 2 == 0 ? ByTf(tf) : ByDoc(tf, doc)));
            }
            if (reached && !excluded.Contains(doc))
                hits.Add(new ScoredDoc(doc, score * (1 + highest) - sum));
        }
        return
        [
            .. hits.OrderByDescending(hit => hit.Score)
                .ThenByDescending(hit =>
                    Convert.ToHexString(Encoding.UTF8.GetBytes(data.Index.Id(hit.Doc))), StringComparer.Ordinal)
                .Take(depth),
        ];
    }
}

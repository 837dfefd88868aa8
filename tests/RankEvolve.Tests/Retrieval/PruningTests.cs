using RankEvolve.Rankers;

namespace RankEvolve.Tests.Retrieval;

/// <summary>Holds pruning to adding everything up, which <see cref="ScoringTests"/> holds to plain loops.</summary>
public class PruningTests
{
    static readonly Lazy<SearchIndex> Large = new(() => new RandomCorpus(9, 2 * MaxScore.Window + 4321).Index);

    public static TheoryData<int> Widths => [.. Enumerable.Range(0, Kernels.All.Count)];

    [Theory]
    [MemberData(nameof(Widths))]
    public void Pruning_gives_the_exhaustive_ranking_to_the_bit_with_its_ties(int width)
    {
        var (random, corpus) = (new Random(width), new Corpus(Large.Value, Kernels.All[width], 1));
        var words = corpus.Words;
        Impacts[] kinds =
        [
            words.Impacts((_, tf, doc) => tf / (tf + words.Length(doc) / 7f)),
            words.Impacts((_, tf) => MathF.Sqrt(tf)),
            words.Impacts((_, tf, doc) => doc % 3 == 0 ? tf : 0),
            words.Impacts((_, _, doc) => 1 + doc % 5 * 1e-7f),
            words.Impacts((_, tf, doc) => tf - doc % 7 / 3f),
        ];
        var scores = new Scores(corpus);
        var pruner = new MaxScore(corpus.Kernels, corpus.DocumentCount, Large.Value.Data.TiePlaces);
        var pruned = 0;

        for (var round = 0; round < 300; round++)
        {
            var k = random.GetItems([1, 2, 10, 100, 1000], 1)[0];
            var additions = Enumerable.Range(0, random.Next(1, 12)).Select(_ => (
                Impacts: kinds[round % 2 == 0 ? round / 2 % kinds.Length : random.Next(kinds.Length)],
                Term: words.Find($"w{(int)Math.Pow(300, random.NextDouble())}x").Value,
                Weight: random.GetItems([1, 1, 0.1f, 0, -0.5f, random.NextSingle(), 9 * random.NextSingle()], 1)[0]))
                .ToList();
            int[] hidden = [];
            hidden = round % 3 == 0 ? [.. Exhaustive().Take(3).Select(hit => hit.Doc).Order()] : [];
            var expected = Exhaustive();

            Start();
            var top = pruner.Top(scores.Sums.Unsettled, k, hidden);
            pruned += top is null ? 0 : 1;
            Assert.Equal(expected, top ?? expected);
            Assert.Equal(expected, scores.Top(k));

            void Start()
            {
                scores.Reset(hidden);
                additions.ForEach(addition => scores.Add(addition.Impacts, addition.Term, addition.Weight));
            }

            ScoredDoc[] Exhaustive()
            {
                Start();
                _ = scores[0];
                return scores.Top(k);
            }
        }
        Assert.InRange(pruned, 200, 300);
    }

    [Fact]
    public void A_feedback_pass_is_pruned_and_its_sums_are_still_there_to_read()
    {
        var corpus = new Corpus(Large.Value, Kernels.Widest, 1);
        var scores = new Scores(corpus);
        new Bm25(corpus).Score(Large.Value.Parse("w1x w20x w90x"), scores);

        var top = scores.Top(10);

        Assert.Equal(3, scores.Sums.Unsettled.Length);
        Assert.Equal(top.Select(hit => hit.Score), top.Select(hit => scores[hit.Doc]));
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.NegativeInfinity)]
    public void One_impact_that_is_not_finite_fails_a_query_that_could_skip_it(float impact)
    {
        var searcher = Large.Value.Use(corpus => new LambdaRanker((query, scores) =>
        {
            var terms = corpus.Words.Terms(query);
            var odd = corpus.Words.Postings(terms[1])[^100].Doc;
            scores.Add(terms[0], 100);
            scores.Add(corpus.Words.Impacts((_, _, doc) => doc == odd ? impact : 1), terms[1]);
        }));

        Assert.Throws<ArithmeticException>(() => searcher.Search("w90x w5x"));
    }
}

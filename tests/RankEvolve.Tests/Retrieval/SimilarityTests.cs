namespace RankEvolve.Tests.Retrieval;

public class SimilarityTests
{
    [Fact]
    public void Keywords_are_the_unit_vector_of_the_terms_that_others_have_too()
    {
        var index = SearchIndex.Build([new("a", "cat cat dog unique"), new("b", "cat dog"), new("c", "dog")]);
        var words = new Corpus(index, Kernels.Widest, 1).Words;

        // (1 + ln 2) × ln(1 + 1.5 / 2.5) = 0.7958 and ln(1 + 0.5 / 3.5) = 0.1335, whose length is 0.8069.
        Assert.Equal(
            ["cat 0.986", "dog 0.165"],
            words.Keywords(index.Find("a")).Select(entry => $"{entry.Term.Text} {entry.Weight:F3}"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Where_no_keyword_is_common_the_neighbours_are_those_of_an_exhaustive_search(int threads)
    {
        var random = new Random(20);
        var index = SearchIndex.Build(Enumerable.Range(0, 1200).Select(n => new Document(
            $"{n}", string.Join(' ', Enumerable.Range(0, random.Next(50)).Select(_ => $"w{random.Next(900)}x")))));
        var words = new Corpus(index, Kernels.Widest, threads).Words;
        var docs = Enumerable.Range(0, index.Count).ToArray();

        foreach (var doc in docs.Where(doc => doc % 40 == 0))
        {
            var own = words.Keywords(doc).ToDictionary();
            var cosines = Array.ConvertAll(docs, other =>
                other == doc ? 0 : words.Keywords(other).Sum(one => one.Weight * own.GetValueOrDefault(one.Term)));

            Assert.InRange(own.Count, 0, 30);
            Assert.Equal(
                cosines.Where(cosine => cosine > 0).OrderDescending().Take(10),
                Nearest(doc).Select(near => cosines[near]), Close);
            var followers = docs.Where(other => Nearest(other).Contains(doc)).ToList();
            Assert.Equal(Nearest(doc).Union(followers), words.Neighbours(doc).Select(near => near.Doc));
            Assert.All(words.Neighbours(doc), near => Assert.Equal(
                cosines[near.Doc] * Nearest(doc).Concat(followers).Count(near.Doc.Equals), near.Score, Close));
        }

        IEnumerable<int> Nearest(int doc) => words.Neighbours(doc).Take(10).Select(near => near.Doc);

        static bool Close(float one, float other) => Math.Abs(one - other) < 1e-5;
    }

    [Fact]
    public void Another_ranker_gets_the_same_neighbours_without_a_new_search()
    {
        var data = new RandomCorpus(3, 300);
        var doc = Array.FindIndex(data.Tokens, tokens => tokens.Length > 100);
        Channel Prefixes() => new Corpus(data.Index, Kernels.Widest, 2).Words.Map(word => word[..3]);

        Assert.InRange(Prefixes().Neighbours(doc).Length, 10, 299);
        Assert.Same(((TokenSpace)Prefixes().Space).Graph(2), ((TokenSpace)Prefixes().Space).Graph(2));
    }
}

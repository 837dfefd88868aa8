namespace RankEvolve.Tests.Retrieval;

public class ChannelTests
{
    static readonly Dictionary<string, (Func<Corpus, Channel>, Func<Document, IEnumerable<string>>)> Kinds = new()
    {
        ["words"] = (c => c.Words, Words),
        ["surface"] = (c => c.Surface, Words),
        ["titles"] = (c => c.Titles, d => RandomCorpus.Split(d.Title)),
        ["bodies"] = (c => c.Bodies, d => RandomCorpus.Split(d.Text)),
        ["prefixes"] = (c => c.Words.Map(Prefix), d => Words(d).Select(Prefix).OfType<string>()),
        ["grams"] = (c => c.Surface.Split(Grams), d => Words(d).SelectMany(Grams)),
        ["grams of title prefixes"] = (
            c => c.Titles.Map(Prefix).Split(Grams),
            d => RandomCorpus.Split(d.Title).Select(Prefix).OfType<string>().SelectMany(Grams)),
        ["bigrams"] = (c => c.Words.Pairs(), d => Pairs(Words(d), 1, true)),
        ["windows"] = (c => c.Words.Pairs(4, ordered: false, queryWindow: 4), d => Pairs(Words(d), 4, false)),
        ["wide windows"] = (c => c.Words.Pairs(19, queryWindow: 19), d => Pairs(Words(d), 19, true)),
        ["pairs of prefixes"] = (
            c => c.Words.Map(Prefix).Pairs(3, queryWindow: 3),
            d => Pairs([.. Words(d).Select(Prefix).OfType<string>()], 3, true)),
    };

    public static TheoryData<string> Names => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_channel_counts_what_reading_the_text_gives(string name)
    {
        var data = new RandomCorpus(11, 1200);
        var (create, plain) = Kinds[name];
        var channel = create(new Corpus(data.Index, Kernels.Widest, 2));
        var features = data.Documents.OrderBy(d => data.Index.Find(d.Id)).Select(d => plain(d).ToList()).ToList();

        Assert.Equal(features.Select(f => f.Count), features.Select((_, doc) => channel.Length(doc)));
        Assert.Equal(features[7].CountBy(f => f), channel.Terms(7).Select(Counted));
        foreach (var query in data.Queries)
        {
            var terms = channel.Terms(data.Index.Parse(query));
            var wanted = plain(new Document("", name == "bodies" ? query : "", query)).ToList();
            Assert.Equal(
                wanted.Where(f => features.Exists(doc => doc.Contains(f))).CountBy(f => f), terms.Select(Counted));
            foreach (var term in terms)
            {
                var text = Counted(term).Key;
                var postings = features.Select((f, doc) => new Posting(doc, f.Count(x => x == text)))
                    .Where(p => p.Tf > 0).ToList();
                Assert.Equal(postings, channel.Postings(term));
                Assert.Equal((postings.Count, postings.Sum(p => (long)p.Tf)), (term.Df, term.Cf));
                Assert.Equal(postings[0].Tf, channel.Tf(term, postings[0].Doc));
            }
        }

        KeyValuePair<string, int> Counted(Term term) =>
            new(name == "windows" ? string.Join(' ', term.Text.Split(' ').Order()) : term.Text, term.Count);
    }

    [Fact]
    public void A_large_corpus_finds_a_term_beside_another_as_a_plain_scan_does()
    {
        var words = SearchIndex.Build(Targets.Shop.Products).Channels.Words;
        var terms = Enumerable.Range(0, words.Vocabulary.Count).ToList();

        foreach (var (term, other) in terms.SelectMany(term => terms.Select(other => (term, other))))
        {
            var expected = words.Occurrences(term).ToArray().Where(place => words.Tokens(place.Doc).Contains(other));
            Assert.Equal(expected, words.OccurrencesWith(term, other).ToArray());
        }
    }

    [Fact]
    public void Mappings_share_postings_when_their_output_is_the_same()
    {
        var index = new RandomCorpus(1, 100).Index;
        Channel Map(Func<string, string> feature) => new Corpus(index, Kernels.Widest, 1).Words.Map(feature);

        Assert.Same(Map(word => word[..2]).Space, Map(word => "w" + word[1]).Space);
        Assert.NotSame(Map(word => word[..2]).Space, Map(word => word[..3]).Space);
    }

    [Fact]
    public void Invented_channels_stay_within_their_memory_limit_and_stay_right()
    {
        var data = new RandomCorpus(2, 1000);
        var shared = new SharedChannels(data.Index.Data, limit: 200_000);
        var holders = data.Tokens.Count(tokens =>
            tokens.Any(token => token.StartsWith("w1", StringComparison.Ordinal)));

        for (var invention = 0; invention < 100; invention++)
        {
            var space = shared.Features(shared.Words, (word, features) =>
                features.Add($"{invention}{word[..2]}"), mapping: invention, threads: 1);
            Assert.Equal(holders, space.Postings(space.Vocabulary.Find($"{invention}w1")).Df);
            Assert.InRange(shared.Budget.Used, 0, 200_000);
        }
    }

    [Fact]
    public void A_term_of_another_channel_is_refused()
    {
        var searcher = new RandomCorpus(1, 100).Index.Use(corpus => new LambdaRanker((query, scores) =>
            scores.Add(corpus.Titles.Impacts((_, tf) => tf), corpus.Words.Terms(query)[0])));

        Assert.Contains("another channel", Assert.Throws<ArgumentException>(() => searcher.Search("w1x")).Message);
    }

    static string[] Words(Document document) => RandomCorpus.Split($"{document.Title} {document.Text}");

    static string Prefix(string word) => word.Length >= 4 ? word[..3] : null;

    static IEnumerable<string> Grams(string word) =>
        Enumerable.Range(0, word.Length - 1).Select(i => word.Substring(i, 2));

    static IEnumerable<string> Pairs(string[] words, int window, bool ordered) =>
        from i in Enumerable.Range(0, words.Length)
        from second in words.Skip(i + 1).Take(window)
        select ordered ? $"{words[i]} {second}" : string.Join(' ', new[] { words[i], second }.Order());
}

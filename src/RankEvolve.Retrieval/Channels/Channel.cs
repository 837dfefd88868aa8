using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>A token space: one way to read documents and queries as terms, with its own statistics.</summary>
public sealed class Channel
{
    readonly Func<Query, QueryTokens> read;
    readonly PairRule? queryPairs;
    DocumentLengths? lengths;

    internal Channel(Corpus corpus, TermSpace space, Func<Query, QueryTokens> read, PairRule? queryPairs = null)
    {
        Corpus = corpus;
        Space = space;
        DocumentCount = space.DocumentCount;
        this.read = read;
        this.queryPairs = queryPairs;
        corpus.Register(this);
    }

    /// <summary>The number of documents, N.</summary>
    public int DocumentCount { get; }

    /// <summary>The number of tokens in all documents.</summary>
    public long TokenCount => Lengths.Total;

    /// <summary>The mean number of tokens in a document.</summary>
    public float AverageLength => Lengths.Average;

    /// <summary>Every term, each with a Count of 1. For the constructor; not for pairs.</summary>
    public IEnumerable<Term> Vocabulary =>
        Enumerable.Range(0, Single.Vocabulary.Count).Select(id => Space.Term(id, 1)).Where(term => term.Df > 0);

    internal Corpus Corpus { get; }

    internal TermSpace Space { get; }

    /// <summary>The channel that this one was made from by Map or Split, and how.</summary>
    (Channel Channel, Analyzer.WordReader Features)? Source { get; init; }

    DocumentLengths Lengths
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => lengths ?? Measure();
    }

    TokenSpace Single => Space as TokenSpace ?? throw new NotSupportedException(
        "A channel of pairs has only its statistics, Terms, Postings, Tf and Impacts. Use the one it was made from.");

    /// <summary>The number of tokens in a document.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Length(int doc) => Lengths.ByDocument[doc];

    /// <summary>The query's distinct terms that the corpus has, in order of first appearance. May be empty.</summary>
    public Term[] Terms(Query query) => TermCounter.Count(Space, read(query).Numbers, queryPairs);

    /// <summary>A document's distinct terms, each with its frequency there as Count.</summary>
    public Term[] Terms(int doc) => Space is PairSpace pairs
        ? TermCounter.Count(Space, pairs.Members.Tokens(doc), pairs.Rule, pairs.Members.Borders(doc))
        : TermCounter.Count(Space, Single.Tokens(doc), null);

    /// <summary>
    /// After Map or Split: each distinct token of the query, such as a word, with the terms that it became, such as
    /// its grams.
    /// </summary>
    public (string Token, Term[] Terms)[] TermsByToken(Query query)
    {
        var (source, features) = Source ?? throw new NotSupportedException(
            "TermsByToken is for a channel that Map or Split made. Use Terms.");
        return ((FeatureSpace)Space).ReadEach(source.read(query), features);
    }

    /// <summary>
    /// Where the terms stand in a document, in its order. Index is into terms. Positions jump by 100 between named
    /// fields. For a second pass over the best hits.
    /// </summary>
    public (int Index, int Position)[] Matches(Term[] terms, int doc) => TermFinder.Find(this, Single, terms, doc);

    /// <summary>A document's 30 heaviest terms that others have too, as a tf-idf vector of unit length.</summary>
    public ImmutableArray<(Term Term, float Weight)> Keywords(int doc) => Single.Keywords[doc];

    /// <summary>
    /// A document's 10 nearest others, then those that have it among theirs. Score is the cosine of their Keywords,
    /// doubled if each is among the other's 10. All are found once for a corpus.
    /// </summary>
    public ImmutableArray<ScoredDoc> Neighbours(int doc) => Single.Graph(Corpus.Threads)[doc];

    /// <summary>The query's tokens in order, as term Ids. One that the corpus lacks is negative.</summary>
    public ReadOnlySpan<int> Tokens(Query query) => read(query).Numbers;

    /// <summary>A document's tokens in order, as term Ids.</summary>
    public ReadOnlySpan<int> Tokens(int doc) => Single.Tokens(doc);

    /// <summary>The term with this text, if the corpus has it.</summary>
    public Term? Find(string text) =>
        Single.Vocabulary.Find(text) is >= 0 and var id && Space.Term(id, 1) is { Df: > 0 } term ? term : null;

    /// <summary>A copy of the term's postings, by ascending document. Too slow for every query.</summary>
    public Posting[] Postings(Term term)
    {
        var list = Space.Postings(KeyOf(term));
        var docs = list.Docs.Span;
        var tfs = list.Tfs.Span;
        var postings = new Posting[docs.Length];
        for (var i = 0; i < postings.Length; i++)
            postings[i] = new Posting(docs[i], tfs[i]);
        return postings;
    }

    /// <summary>The term's frequency in one document, by binary search.</summary>
    public int Tf(Term term, int doc)
    {
        var list = Space.Postings(KeyOf(term));
        return list.Docs.Span.BinarySearch(doc) is >= 0 and var at ? list.Tfs.Span[at] : 0;
    }

    /// <summary>A channel in which each token becomes another, or is dropped for null: stems, prefixes.</summary>
    public Channel Map(Func<string, string?> feature) => Derive(
        (token, features) =>
        {
            if (feature(token) is { } text)
                features.Add(text);
        },
        feature);

    /// <summary>
    /// A channel in which each token becomes any number of others: character n-grams, parts of names.
    /// </summary>
    public Channel Split(Func<string, IEnumerable<string>> features) =>
        Derive((token, list) => list.AddRange(features(token)), features);

    /// <summary>
    /// A channel of pairs of tokens, at most window apart in a document and queryWindow apart in a query (each 1 to
    /// 64). The defaults give bigrams. No pair spans two named fields.
    /// </summary>
    public Channel Pairs(int window = 1, bool ordered = true, int queryWindow = 1) => new(
        Corpus,
        Corpus.Index.Channels.Pairs(Single, new PairRule(window, ordered)),
        read,
        new PairRule(queryWindow, ordered));

    /// <summary>Impacts from (term, tf) alone, which are the fastest kind. Here term.Count is 1.</summary>
    public Impacts Impacts(Func<Term, int, float> impact) => new(this, impact);

    /// <summary>Impacts from (term, tf, doc). Here term.Count is 1.</summary>
    public Impacts Impacts(Func<Term, int, int, float> impact) => new(this, impact);

    /// <summary>
    /// Impacts as term => (tf, doc) => value, to do per-term work once. Here term.Count is the query's.
    /// </summary>
    public Impacts Impacts(Func<Term, Func<int, int, float>> impact) => new(this, impact);

    /// <param name="features">What each token becomes.</param>
    /// <param name="name">Of a mapping that the engine owns, which saves running it to recognise it.</param>
    internal Channel Derive(Analyzer.WordReader features, string name) =>
        Over(Corpus.Index.Channels.Features(Single, features, SharedChannels.HashOf(name), Corpus.Threads), features);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal long KeyOf(in Term term) => term.Space == Space ? term.Key : throw new ArgumentException(
        "The term belongs to another channel. Take terms and impacts from the same channel.");

    // The corpus counts only for its language, which is the same for all rankers of one index.
    static bool IsTrusted(MemberInfo member) => member == typeof(Corpus)
        || member == typeof(Corpus).GetMethod(nameof(Corpus.IsStopWord))
        || member == typeof(Corpus).GetMethod(nameof(Corpus.Analyze));

    Channel Derive(Analyzer.WordReader features, Delegate rankersOwn)
    {
        var (shared, threads) = (Corpus.Index.Channels, Corpus.Threads);
        if (Corpus.IsSearching)
            return Over(shared.FeaturesForOneQuery(Single, features, threads), features);
        var hash = shared.HashOf(Single, features, FunctionIdentity.Of(rankersOwn, IsTrusted), threads);
        return Over(shared.Features(Single, features, hash, threads), features);
    }

    Channel Over(FeatureSpace space, Analyzer.WordReader features) =>
        new(Corpus, space, query => space.Read(read(query), features)) { Source = (this, features) };

    [MethodImpl(MethodImplOptions.NoInlining)]
    DocumentLengths Measure() => lengths = Space.Lengths;
}

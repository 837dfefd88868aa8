using System.Collections.Frozen;
using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>
/// What a ranker sees of a collection. Documents are numbered from 0, in an order that means nothing.
/// </summary>
public sealed class Corpus
{
    const long MostImpactBytes = 2L << 30;

    readonly Lock gate = new();
    readonly Channel[] fields;
    (TermSpace Space, Impacts Ones)[] presence = [];
    FrozenSet<string>? stopWords;

    internal Corpus(SearchIndex index, Kernels kernels, int threads)
    {
        Index = index;
        Kernels = kernels;
        Threads = threads;
        var shared = index.Channels;
        shared.Budget.Tick();
        ImpactBudget = new MemoryBudget(Math.Min(shared.Limit, MostImpactBytes));
        Words = new Channel(this, shared.Words, query => query.WordTokens);
        Titles = new Channel(this, shared.Titles, query => query.WordTokens);
        Bodies = new Channel(this, shared.Bodies, query => query.WordTokens);
        Surface = new Channel(this, shared.Surface, query => query.FormTokens);
        fields = Array.ConvertAll(shared.Fields, space => new Channel(this, space, query => query.WordTokens));
        AttributeNames = [.. index.Data.Attributes.Select(column => column.Name)];
    }

    /// <summary>The number of documents.</summary>
    public int DocumentCount => Index.Count;

    /// <summary>The words of all fields in order: lower case, stemmed, without stop words.</summary>
    public Channel Words { get; }

    /// <summary>The words of the field "title". Many corpora have none.</summary>
    public Channel Titles { get; }

    /// <summary>The words of all other fields.</summary>
    public Channel Bodies { get; }

    /// <summary>The text as written, cut at spaces, less outer punctuation: "The", "IL-2", "getValue".</summary>
    public Channel Surface { get; }

    /// <summary>The fields in order: "title" and "text", unless the dataset names its own.</summary>
    public ImmutableArray<string> FieldNames => Index.Data.Fields.Names;

    /// <summary>The attributes that the dataset names, often none.</summary>
    public ImmutableArray<string> AttributeNames { get; }

    /// <summary>The documents' embeddings, if the dataset has any.</summary>
    public Vectors Vectors => Index.Vectors;

    internal SearchIndex Index { get; }

    internal Kernels Kernels { get; }

    internal int Threads { get; }

    internal MemoryBudget ImpactBudget { get; }

    /// <summary>Whether the ranker's constructor has returned, so that whatever is made now lasts one query.</summary>
    internal bool IsSearching { get; set; }

    /// <summary>An array with a value for each document number, to compute once in the constructor.</summary>
    public float[] PerDocument(Func<int, float> value)
    {
        var values = new float[DocumentCount];
        RankEvolve.Threads.OverRanges(Threads, values.Length, 1 << 14, (from, to) =>
        {
            for (var doc = from; doc < to; doc++)
                values[doc] = value(doc);
        });
        return values;
    }

    /// <summary>The words of one field. Where datasets differ, first check FieldNames.Contains(name).</summary>
    public Channel Field(string name) => fields[Find(name, FieldNames, "field", nameof(FieldNames))];

    /// <summary>One field's part of Surface.</summary>
    public Channel SurfaceOf(string field) => new(
        this,
        Index.Channels.SurfaceFields?[Find(field, FieldNames, "field", nameof(FieldNames))]
            ?? throw new NotSupportedException("An index in format 1 has no SurfaceOf. Build the index again."),
        query => query.FormTokens);

    /// <summary>The words of a text as Words has them, by the language's own stemmer: for use in Split.</summary>
    public string[] Analyze(string text)
    {
        var words = new List<string>();
        Index.Data.Analyzer.CreateReader()(text, words);
        return [.. words];
    }

    /// <summary>
    /// Whether a word or stem, in any case, is a function word of the language, such as "what". Words keeps some.
    /// </summary>
    public bool IsStopWord(string word) => (stopWords ??= StopWords.Of(Index.Data.Analyzer)).Contains(word);

    /// <summary>One attribute. Where datasets differ, first check AttributeNames.Contains(name).</summary>
    public AttributeValues Attribute(string name) =>
        Index.Channels.Attributes[Find(name, AttributeNames, "attribute", nameof(AttributeNames))].Value;

    /// <summary>
    /// Impacts for terms of Words, as in BM25F: name => (tf, doc) => value is summed over the fields that hold the
    /// term, and (term, sum, doc) gives the impact.
    /// </summary>
    public Impacts FieldImpacts(Func<string, Func<int, int, float>> frequency, Func<Term, float, int, float> impact) =>
        new(Words, [.. FieldNames.Select((name, field) => (fields[field].Space, frequency(name)))], impact);

    internal void Register(Channel channel)
    {
        lock (gate)
        {
            if (!Array.Exists(presence, known => known.Space == channel.Space))
                presence = [.. presence, (channel.Space, channel.Impacts((_, _) => 1f))];
        }
    }

    /// <summary>Impacts of 1 for the term's channel.</summary>
    internal Impacts Presence(in Term term)
    {
        foreach (var (space, ones) in presence)
        {
            if (space == term.Space)
                return ones;
        }
        throw new ArgumentException("The term comes from no channel of this corpus.");
    }

    static int Find(string name, ImmutableArray<string> names, string kind, string list) =>
        names.IndexOf(name) is >= 0 and var found ? found : throw new ArgumentException(
            $"The corpus has no {kind} \"{name}\". It has {(names.IsEmpty ? "none" : string.Join(", ", names))}. " +
            $"Name it in the dataset's {kind}s, or first check corpus.{list}.Contains(\"{name}\").");
}

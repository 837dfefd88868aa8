using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>
/// The term spaces of one index. They hold postings and never a score, so every ranker can share them. A derived
/// space is found by the hash of what its mapping returns, which stays right however the mapping's code is edited.
/// </summary>
sealed class SharedChannels
{
    // A word has about six grams, whose postings and impacts take up to ten bytes each.
    const long BytesPerToken = 64;
    const long SmallestLimit = 512 << 20, LargestLimit = 2L << 30;
    const int EntriesAtOnce = 2048;

    readonly BoundedCache<TermSpace> derived;
    readonly ConcurrentDictionary<CacheKey, long> fingerprints = [];

    public SharedChannels(IndexData data, long? limit = null, DerivedFiles? files = null)
    {
        var memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        var wanted = Math.Min(SmallestLimit + BytesPerToken * data.Words.TokenCount, LargestLimit);
        Limit = limit ?? Math.Min(Math.Max(wanted, 4L * data.Words.TokenCount), memory / 4);
        Budget = new MemoryBudget(Limit);
        derived = new BoundedCache<TermSpace>(Budget);
        var root = new SpaceOrigin(Budget, files ?? DerivedFiles.None, "");
        Words = new StreamSpace(root.Then("words"), data.Vocabulary, data.Words, data.Fields, data.Postings);
        Surface = new StreamSpace(root.Then("surface"), data.Forms, data.Surface, data.SurfaceFields, null);
        Fields = [.. data.Fields.Names.Select((_, field) => new FieldSpace(Words, data.Fields, field))];
        SurfaceFields = data.SurfaceFields is { } forms
            ? [.. forms.Names.Select((_, field) => new FieldSpace(Surface, forms, field))]
            : null;
        var title = data.Fields.TitleField;
        Titles = title >= 0 ? Fields[title] : new FieldSpace(Words, data.Fields, title);
        Bodies = data.Fields.AreNamed ? new FieldSpace(Words, data.Fields, title, others: true) : Fields[1];
        Attributes = [.. data.Attributes.Select(column => new Lazy<AttributeValues>(() => new(column.Values)))];
    }

    /// <summary>The bytes that derived postings may take.</summary>
    public long Limit { get; }

    public MemoryBudget Budget { get; }

    public TokenSpace Words { get; }

    public TokenSpace Surface { get; }

    public TokenSpace Titles { get; }

    public TokenSpace Bodies { get; }

    public TokenSpace[] Fields { get; }

    /// <summary>Null for an index in format 1.</summary>
    public TokenSpace[]? SurfaceFields { get; }

    public Lazy<AttributeValues>[] Attributes { get; }

    /// <summary>Stands for a mapping that the engine owns.</summary>
    public static long HashOf(string name) => (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(name.AsSpan()));

    /// <summary>The hash of all that a mapping returns. One whose identity is known is run only once.</summary>
    public long HashOf(TokenSpace source, Analyzer.WordReader features, string? identity, int threads)
    {
        if (identity is null)
            return Run();
        return fingerprints.GetOrAdd(new(HashOf(identity), source.Serial), _ => source.Origin.Keep(
            $"fingerprint of {identity}", Run, (hash, file) => file.Array([hash]), file => file.Array<long>().Span[0]));

        long Run() => Fingerprint(source.Vocabulary, features, threads);
    }

    /// <param name="source">Whose tokens are mapped.</param>
    /// <param name="features">The mapping.</param>
    /// <param name="mapping">Its hash.</param>
    /// <param name="threads">For building the space, if it is new.</param>
    public FeatureSpace Features(TokenSpace source, Analyzer.WordReader features, long mapping, int threads)
    {
        var key = new CacheKey(mapping, source.Serial);
        if (derived.Find(key) is { } known)
            return (FeatureSpace)known;
        var origin = source.Origin.Then($"features {mapping}");
        var space = new FeatureSpace(origin, source, origin.Keep(
            "mapping",
            () => VocabularyMapping.Build(source.Vocabulary, () => features, threads),
            (made, file) => made.Write(file),
            VocabularyMapping.Read));
        return (FeatureSpace)derived.Add(key, space, space.Bytes);
    }

    /// <summary>
    /// A function made within a query can count its calls in an accumulator. So it is called once for each token,
    /// whether or not the space is known: else one query could leave a message, such as its judgments, for another.
    /// </summary>
    public FeatureSpace FeaturesForOneQuery(TokenSpace source, Analyzer.WordReader features, int threads)
    {
        var (targets, rows) = VocabularyMapping.Build(source.Vocabulary, () => features, threads);
        return Features(source, Repeat, Fingerprint(source.Vocabulary, Repeat, threads), threads);

        void Repeat(string token, List<string> texts)
        {
            foreach (var target in rows[source.Vocabulary.Find(token)])
                texts.Add(targets[target].ToString());
        }
    }

    public TermSpace Pairs(TokenSpace source, PairRule rule)
    {
        var key = new CacheKey(rule.Ordered ? rule.Window : -rule.Window, -source.Serial);
        return derived.Find(key) is { } known
            ? known
            : derived.Add(key, new PairSpace(source, rule), 4L * source.DocumentCount);
    }

    static long Fingerprint(StringTable vocabulary, Analyzer.WordReader features, int threads)
    {
        var parts = new ulong[(vocabulary.Count + EntriesAtOnce - 1) / EntriesAtOnce];
        Threads.OverRanges(threads, vocabulary.Count, EntriesAtOnce, (from, to) =>
        {
            var texts = new List<string>();
            var hash = 0UL;
            for (var entry = from; entry < to; entry++)
            {
                texts.Clear();
                features(vocabulary[entry].ToString(), texts);
                foreach (var text in texts)
                    hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()), (long)hash + entry + 1);
            }
            parts[from / EntriesAtOnce] = hash;
        });
        return (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(parts.AsSpan()));
    }
}

using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Features of another space's tokens. A feature's postings are the merged postings of its tokens.</summary>
sealed class FeatureSpace : TokenSpace
{
    readonly TokenSpace source;
    readonly TokenStream features;
    readonly int[] sizes;
    readonly InvertedIndex holders;
    readonly BoundedCache<int[]> documents;

    // A feature's counts outlive its postings, and lie close together. Df is 0 until known, and is written last.
    readonly (int Df, long Cf)[] counts;

    public FeatureSpace(SpaceOrigin origin, TokenSpace source, VocabularyMapping mapping)
        : base(origin, source.DocumentCount, mapping.Targets)
    {
        this.source = source;
        features = mapping.Rows;
        sizes = features.Lengths();
        holders = origin.Keep("holders", () => InvertedIndex.Of(features, Vocabulary.Count, threads: 1));
        documents = new(Budget, DocumentCount);
        counts = new (int, long)[Vocabulary.Count];
    }

    public long Bytes => Vocabulary.Bytes + 3 * features.Bytes + 16L * counts.Length + 4L * DocumentCount;

    public override Term Term(long key, int count)
    {
        ref var known = ref counts[key];
        if (Volatile.Read(ref known.Df) == 0)
        {
            var list = Postings(key);
            known.Cf = list.Cf;
            Volatile.Write(ref known.Df, list.Df);
        }
        return new Term(this, key, count, known.Df, known.Cf);
    }

    public override ReadOnlySpan<int> Tokens(int doc) => IsLarge ? Expand(doc) : documents.Find(new(doc)) ?? Keep(doc);

    public override bool HasBorders => source.HasBorders;

    public override ReadOnlySpan<int> Borders(int doc)
    {
        if (!HasBorders)
            return [];
        var borders = source.Borders(doc).ToArray();
        FieldLayout.Expand(borders, source.Tokens(doc), sizes, borders);
        return borders;
    }

    /// <summary>A query's features. Only for a token that the corpus lacks is the ranker's function called.</summary>
    public QueryTokens Read(QueryTokens query, Analyzer.WordReader function)
    {
        var numbers = new List<int>(query.Numbers.Length * 6);
        var unknown = new List<string>();
        var starts = features.Starts.Span;
        var all = features.Tokens.Span;
        foreach (var token in query.Numbers)
        {
            if (token >= 0)
            {
                for (var i = starts[token]; i < starts[token + 1]; i++)
                    numbers.Add(all[i]);
                continue;
            }
            var texts = new List<string>();
            function(query.Unknown[~token], texts);
            foreach (var text in texts)
                numbers.Add(QueryTokens.NumberOf(text, Vocabulary, unknown));
        }
        return new QueryTokens([.. numbers], unknown);
    }

    /// <summary>Each distinct token of a query with its features, counted over all its repeats.</summary>
    public (string Token, Term[] Terms)[] ReadEach(QueryTokens query, Analyzer.WordReader function)
    {
        var tokens = Array.ConvertAll(
            query.Numbers, token => token >= 0 ? token : ~query.Unknown.IndexOf(query.Unknown[~token]));
        var groups = new List<(string, Term[])>(tokens.Length);
        for (var at = 0; at < tokens.Length; at++)
        {
            var token = tokens[at];
            if (tokens.AsSpan(0, at).Contains(token))
                continue;
            var terms = TermCounter.Count(
                this, token >= 0 ? features[token] : Read(query with { Numbers = [token] }, function).Numbers, null);
            for (int i = 0, repeats = tokens.AsSpan(at).Count(token); repeats > 1 && i < terms.Length; i++)
                terms[i] = terms[i] with { Count = terms[i].Count * repeats };
            groups.Add((token >= 0 ? source.Text(token) : query.Unknown[~token], terms));
        }
        return [.. groups];
    }

    // Most features of a Map have one token, and a gram merges a thousand of them.
    public override PostingList PostingsInPassing(long key) =>
        holders[(int)key] is { Cf: 1 } tokens ? source.PostingsInPassing(tokens.Docs.Span[0]) : Postings(key);

    protected override PostingList BuildPostings(long key)
    {
        // The "documents" of this list are the source's tokens that hold the feature.
        var tokens = holders[(int)key];
        if (tokens.Cf == 1)
            return source.Postings(tokens.Docs.Span[0]);

        var parts = new (PostingList List, int Times)[tokens.Df];
        for (var i = 0; i < parts.Length; i++)
            parts[i] = (source.PostingsInPassing(tokens.Docs.Span[i]), tokens.Tfs.Span[i]);
        return PostingMerge.Of(parts, DocumentCount);
    }

    protected override int[] MeasureDocuments() => Origin.Keep("lengths", CountFeatures);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int[] CountFeatures()
    {
        var lengths = new int[DocumentCount];
        for (var doc = 0; doc < lengths.Length; doc++)
        {
            foreach (var token in source.Tokens(doc))
                lengths[doc] += sizes[token];
        }
        return lengths;
    }

    int[] Keep(int doc)
    {
        using var timed = BuildTime.Start();
        var tokens = Expand(doc);
        return documents.Add(new(doc), tokens, 4L * tokens.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int[] Expand(int doc)
    {
        var own = source.Tokens(doc);
        var (length, next) = (0, 0);
        foreach (var token in own)
            length += sizes[token];
        var tokens = new int[length];
        var starts = features.Starts.Span;
        var all = features.Tokens.Span;
        foreach (var token in own)
        {
            for (var i = starts[token]; i < starts[token + 1]; i++)
                tokens[next++] = all[i];
        }
        return tokens;
    }
}

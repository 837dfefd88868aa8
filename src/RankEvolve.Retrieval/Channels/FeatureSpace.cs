using System.Buffers;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>Features of another space's tokens. A feature's postings are the merged postings of its tokens.</summary>
sealed class FeatureSpace : TokenSpace
{
    // Below one posting in this many documents, sorting the postings beats sweeping a counter per document.
    const int SweepDensity = 48;

    readonly TokenSpace source;
    readonly TokenStream features;
    readonly int[] sizes;
    readonly InvertedIndex holders;
    readonly BoundedCache<int[]> documents;

    // A feature's counts outlive its postings, and lie close together. Df is 0 until known, and is written last.
    readonly (int Df, long Cf)[] counts;

    public FeatureSpace(MemoryBudget budget, TokenSpace source, VocabularyMapping mapping)
        : base(budget, source.DocumentCount, mapping.Targets)
    {
        this.source = source;
        features = mapping.Rows;
        sizes = features.Lengths();
        holders = InvertedIndex.Of(features, Vocabulary.Count, threads: 1);
        documents = new(budget, DocumentCount);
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

    public override ReadOnlySpan<int> Tokens(int doc) => documents.Find(new(doc)) ?? Expand(doc);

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
        var groups = new List<(string, Term[])>();
        var tokens = query.Numbers.Select(token => token >= 0 ? token : ~query.Unknown.IndexOf(query.Unknown[~token]));
        foreach (var (token, repeats) in tokens.CountBy(token => token))
        {
            var terms = TermCounter.Count(
                this, token >= 0 ? features[token] : Read(query with { Numbers = [token] }, function).Numbers, null);
            for (var i = 0; repeats > 1 && i < terms.Length; i++)
                terms[i] = terms[i] with { Count = terms[i].Count * repeats };
            groups.Add((token >= 0 ? source.Text(token) : query.Unknown[~token], terms));
        }
        return [.. groups];
    }

    protected override PostingList BuildPostings(long key)
    {
        // The "documents" of this list are the source's tokens that hold the feature.
        var tokens = holders[(int)key];
        if (tokens.Cf == 1)
            return source.Postings(tokens.Docs.Span[0]);

        var parts = new (PostingList List, int Times)[tokens.Df];
        var total = 0L;
        for (var i = 0; i < parts.Length; i++)
        {
            parts[i] = (source.Postings(tokens.Docs.Span[i]), tokens.Tfs.Span[i]);
            total += parts[i].List.Df;
        }
        return total * SweepDensity < DocumentCount ? MergeBySorting(parts, (int)total) : MergeBySweeping(parts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override int[] MeasureDocuments()
    {
        var lengths = new int[DocumentCount];
        for (var doc = 0; doc < lengths.Length; doc++)
        {
            foreach (var token in source.Tokens(doc))
                lengths[doc] += sizes[token];
        }
        return lengths;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int[] Expand(int doc)
    {
        using var timed = BuildTime.Start();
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
        return documents.Add(new(doc), tokens, 4L * length);
    }

    static PostingList MergeBySorting((PostingList List, int Times)[] parts, int total)
    {
        var entries = new long[total];
        var next = 0;
        foreach (var (list, times) in parts)
        {
            var docs = list.Docs.Span;
            var tfs = list.Tfs.Span;
            for (var i = 0; i < docs.Length; i++)
                entries[next++] = ((long)docs[i] << 32) | PostingList.Saturate((long)tfs[i] * times);
        }
        Array.Sort(entries);
        var postings = new PostingWriter();
        foreach (var entry in entries)
            postings.Add((int)(entry >> 32), (int)entry);
        return postings.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    PostingList MergeBySweeping((PostingList List, int Times)[] parts)
    {
        var rented = ArrayPool<ushort>.Shared.Rent(DocumentCount);
        var tally = rented.AsSpan(0, DocumentCount);
        tally.Clear();
        var cf = 0L;
        foreach (var (list, times) in parts)
        {
            var partDocs = list.Docs.Span;
            var partTfs = list.Tfs.Span;
            for (var i = 0; i < partDocs.Length; i++)
                tally[partDocs[i]] = PostingList.Saturate(tally[partDocs[i]] + (long)partTfs[i] * times);
            cf += list.Cf * times;
        }

        var docs = GC.AllocateUninitializedArray<int>(tally.Length - tally.Count((ushort)0));
        var tfs = GC.AllocateUninitializedArray<ushort>(docs.Length);
        for (int doc = 0, next = 0; next < docs.Length; doc++)
        {
            // Written whether or not it is kept, because a branch here would be mispredicted half the time.
            (docs[next], tfs[next]) = (doc, tally[doc]);
            next += tally[doc] != 0 ? 1 : 0;
        }
        ArrayPool<ushort>.Shared.Return(rented);
        return new PostingList(docs, tfs, cf);
    }
}

using System.Buffers;
using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// A corpus read once and cut into surface forms, with its documents numbered by the hash of their ids.
/// </summary>
sealed record SurfaceText(
    StringTable Ids,
    StringTable Forms,
    TokenStream Stream,
    FieldLayout Fields,
    ImmutableArray<AttributeColumn> Attributes,
    List<string> Repeated)
{
    const int CharsPerBatch = 1 << 16;

    public static SurfaceText Read(IEnumerable<Document> documents, Analyzer analyzer, int threads)
    {
        using var source = new Source(documents.GetEnumerator());
        var interners = new Interner[threads];
        Threads.Run(threads, thread =>
        {
            var interner = interners[thread] = new Interner();
            var taken = new List<Document>();
            while (source.Take(taken, interner) is { } batch)
                batch.Fill(taken, analyzer);
        });

        var forms = StringMerge.Of(interners, threads);
        var ids = StringMerge.Of([source.Ids], threads);
        var (batches, docs) = (source.Batches, source.Ids.FinalNumbers);
        var lengths = new int[ids.Count];
        var slots = source.Schema.UsedSlots();
        var fieldStarts = new int[checked(ids.Count * (slots.Length - 1))];
        foreach (var batch in batches)
            batch.Measure(docs, slots, lengths, fieldStarts);
        var fields = new FieldLayout([.. slots.Select(slot => slot.Name)], !source.Schema.Fields.IsEmpty, fieldStarts);

        var starts = TokenStream.StartsOf(lengths);
        var tokens = GC.AllocateUninitializedArray<int>(starts[^1]);
        Threads.OverRanges(threads, batches.Count, 1, (b, _) => batches[b].CopyTo(tokens, starts, docs));
        return new SurfaceText(
            ids, forms, new TokenStream(starts, tokens), fields, source.Schema.Attributes(docs), source.Repeated);
    }

    /// <summary>Deals out the documents in batches, less those that repeat an id. Safe for any thread.</summary>
    sealed class Source(IEnumerator<Document> documents) : IDisposable
    {
        readonly Lock gate = new();

        public Interner Ids { get; } = new();

        public DocumentSchema Schema { get; } = new();

        public List<Batch> Batches { get; } = [];

        public List<string> Repeated { get; } = [];

        public Batch? Take(List<Document> taken, Interner forms)
        {
            taken.Clear();
            lock (gate)
            {
                var first = Ids.Count;
                for (var chars = 0; chars < CharsPerBatch && documents.MoveNext();)
                {
                    var document = documents.Current;
                    if (Ids.Number(document.Id) < first + taken.Count)
                    {
                        Repeated.Add(document.Id);
                        continue;
                    }
                    taken.Add(document);
                    chars += 1 + Schema.Add(document);
                }
                if (taken.Count == 0)
                    return null;
                Batches.Add(new Batch(first, taken.Count, Schema.Fields, forms));
                return Batches[^1];
            }
        }

        public void Dispose() => documents.Dispose();
    }

    /// <summary>Consecutive documents in file order, as one interner's provisional numbers.</summary>
    sealed class Batch(int first, int count, ImmutableArray<string> fields, Interner forms)
    {
        readonly int[] slotLengths = new int[count * (DocumentSchema.PlainSlots + fields.Length)];
        int[] provisional = [];

        int Slots => DocumentSchema.PlainSlots + fields.Length;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Fill(List<Document> documents, Analyzer analyzer)
        {
            var (texts, chars) = (new string[slotLengths.Length], 0);
            for (var i = 0; i < texts.Length; i++)
            {
                texts[i] = analyzer.Normalize(DocumentSchema.TextIn(documents[i / Slots], i % Slots, fields));
                chars += texts[i].Length;
            }

            // A form takes at least a character and a space.
            var scratch = ArrayPool<int>.Shared.Rent(chars / 2 + slotLengths.Length);
            var length = 0;
            for (var i = 0; i < slotLengths.Length; i++)
            {
                var start = length;
                foreach (var form in new SurfaceForms(texts[i]))
                    scratch[length++] = forms.Number(form);
                slotLengths[i] = length - start;
            }
            provisional = scratch[..length];
            ArrayPool<int>.Shared.Return(scratch);
        }

        public void Measure(int[] docs, (int Slot, string Name)[] slots, int[] lengths, int[] fieldStarts)
        {
            for (var i = 0; i < count; i++)
            {
                var doc = docs[first + i];
                for (var field = 0; field < slots.Length; field++)
                {
                    if (field > 0)
                        fieldStarts[doc * (slots.Length - 1) + field - 1] = lengths[doc];
                    lengths[doc] += slots[field].Slot < Slots ? slotLengths[i * Slots + slots[field].Slot] : 0;
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void CopyTo(int[] tokens, int[] starts, int[] docs)
        {
            var (numbers, next) = (forms.FinalNumbers, 0);
            foreach (var doc in docs.AsSpan(first, count))
            {
                foreach (ref var token in tokens.AsSpan(starts[doc]..starts[doc + 1]))
                    token = numbers[provisional[next++]];
            }
        }
    }
}

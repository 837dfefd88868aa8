using System.Buffers;
using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// A corpus read once and cut into surface forms, with its documents numbered by the hash of their ids.
/// </summary>
sealed record SurfaceText(
    StringTable Ids, StringTable Forms, TokenStream Stream, int[] TitleLengths, List<string> Repeated)
{
    const int CharsPerBatch = 1 << 16;

    public static SurfaceText Read(IEnumerable<Document> documents, int threads)
    {
        using var source = new Source(documents.GetEnumerator());
        var interners = new Interner[threads];
        Threads.Run(threads, thread =>
        {
            var interner = interners[thread] = new Interner();
            var taken = new List<Document>();
            while (source.Take(taken, interner) is { } batch)
                batch.Fill(taken);
        });

        var forms = StringMerge.Of(interners, threads);
        var ids = StringMerge.Of([source.Ids], threads);
        var (batches, docs) = (source.Batches, source.Ids.FinalNumbers);
        var lengths = new int[ids.Count];
        var titleLengths = new int[ids.Count];
        foreach (var batch in batches)
        {
            for (var i = 0; i < batch.Rows.Length; i++)
                (titleLengths[docs[batch.First + i]], lengths[docs[batch.First + i]]) = batch.Rows[i];
        }

        var starts = TokenStream.StartsOf(lengths);
        var tokens = GC.AllocateUninitializedArray<int>(starts[^1]);
        Threads.OverRanges(threads, batches.Count, 1, (b, _) => batches[b].CopyTo(tokens, starts, docs));
        return new SurfaceText(ids, forms, new TokenStream(starts, tokens), titleLengths, source.Repeated);
    }

    readonly record struct Row(int TitleLength, int Length);

    /// <summary>Deals out the documents in batches, less those that repeat an id. Safe for any thread.</summary>
    sealed class Source(IEnumerator<Document> documents) : IDisposable
    {
        readonly Lock gate = new();

        public Interner Ids { get; } = new();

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
                    chars += 1 + document.Text.Length;
                }
                if (taken.Count == 0)
                    return null;
                Batches.Add(new Batch(first, new Row[taken.Count], forms));
                return Batches[^1];
            }
        }

        public void Dispose() => documents.Dispose();
    }

    /// <summary>Consecutive documents in file order, as one interner's provisional numbers.</summary>
    sealed record Batch(int First, Row[] Rows, Interner Forms)
    {
        int[] provisional = [];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Fill(List<Document> documents)
        {
            // A form takes at least a character and a space.
            var scratch = ArrayPool<int>.Shared.Rent(documents.Sum(d => d.Title.Length / 2 + d.Text.Length / 2 + 2));
            var count = 0;
            for (var i = 0; i < Rows.Length; i++)
            {
                var start = count;
                foreach (var form in new SurfaceForms(documents[i].Title))
                    scratch[count++] = Forms.Number(form);
                var titleLength = count - start;
                foreach (var form in new SurfaceForms(documents[i].Text))
                    scratch[count++] = Forms.Number(form);
                Rows[i] = new Row(titleLength, count - start);
            }
            provisional = scratch[..count];
            ArrayPool<int>.Shared.Return(scratch);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void CopyTo(int[] tokens, int[] starts, int[] docs)
        {
            var numbers = Forms.FinalNumbers;
            for (int i = 0, start = 0; i < Rows.Length; start += Rows[i++].Length)
            {
                var next = starts[docs[First + i]];
                foreach (var form in provisional.AsSpan(start, Rows[i].Length))
                    tokens[next++] = numbers[form];
            }
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
        var interner = new Interner();
        var (ids, batches) = ReadBatches(documents, interner, threads);

        StringTable idTable = null!, forms = null!;
        int[] docs = [], numbers = [];
        Threads.OverRanges(threads, 2, 1, (task, _) =>
        {
            if (task == 0)
                forms = interner.Finish(out numbers);
            else
                idTable = StringTable.Build(ids, out docs);
        });

        var lengths = new int[idTable.Count];
        var titleLengths = new int[idTable.Count];
        foreach (var batch in batches)
        {
            for (var i = 0; i < batch.Rows.Length; i++)
            {
                if (docs[batch.First + i] is >= 0 and var doc)
                    (lengths[doc], titleLengths[doc]) = (batch.Rows[i].Length, batch.Rows[i].TitleLength);
            }
        }

        var starts = TokenStream.StartsOf(lengths);
        var tokens = GC.AllocateUninitializedArray<int>(starts[^1]);
        Threads.OverRanges(threads, batches.Count, 1, (b, _) => batches[b].CopyTo(tokens, starts, docs, numbers));
        List<string> repeated = [.. ids.Where((_, i) => docs[i] < 0)];
        return new SurfaceText(idTable, forms, new TokenStream(starts, tokens), titleLengths, repeated);
    }

    static (List<string> Ids, List<Batch> Batches) ReadBatches(
        IEnumerable<Document> documents, Interner interner, int threads)
    {
        var ids = new List<string>();
        var batches = new List<Batch>();
        var gate = new Lock();
        using var source = documents.GetEnumerator();
        Threads.Run(threads, _ =>
        {
            var taken = new List<Document>();
            var scratch = new List<int>();
            while (Take(taken) is { } batch)
                batch.Fill(taken, interner, scratch);
        });
        return (ids, batches);

        Batch? Take(List<Document> taken)
        {
            taken.Clear();
            lock (gate)
            {
                for (var chars = 0; chars < CharsPerBatch && source.MoveNext(); chars += 1 + taken[^1].Text.Length)
                    taken.Add(source.Current);
                if (taken.Count == 0)
                    return null;
                batches.Add(new Batch(ids.Count, new Row[taken.Count]));
                ids.AddRange(taken.Select(document => document.Id));
                return batches[^1];
            }
        }
    }

    readonly record struct Row(int Start, int TitleLength, int Length);

    /// <summary>Consecutive documents in file order, as provisional numbers.</summary>
    sealed record Batch(int First, Row[] Rows)
    {
        int[] provisional = [];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Fill(List<Document> documents, Interner interner, List<int> scratch)
        {
            scratch.Clear();
            for (var i = 0; i < Rows.Length; i++)
            {
                var start = scratch.Count;
                foreach (var form in new SurfaceForms(documents[i].Title))
                    scratch.Add(interner.Number(form));
                var titleLength = scratch.Count - start;
                foreach (var form in new SurfaceForms(documents[i].Text))
                    scratch.Add(interner.Number(form));
                Rows[i] = new Row(start, titleLength, scratch.Count - start);
            }
            provisional = CollectionsMarshal.AsSpan(scratch).ToArray();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void CopyTo(int[] tokens, int[] starts, int[] docs, int[] numbers)
        {
            for (var i = 0; i < Rows.Length; i++)
            {
                if (docs[First + i] < 0)
                    continue;
                var next = starts[docs[First + i]];
                foreach (var form in provisional.AsSpan(Rows[i].Start, Rows[i].Length))
                    tokens[next++] = numbers[form];
            }
        }
    }
}

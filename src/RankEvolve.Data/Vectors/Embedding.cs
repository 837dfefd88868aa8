using System.Diagnostics;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Vectors;

/// <summary>Embeds the texts that the cache lacks, after saying what that will cost.</summary>
sealed class Embedding(IEmbedder embedder, EmbeddingCache cache, Action<string> note, Action<WorkProgress> progress)
    : IDisposable
{
    /// <summary>0 until a text has been embedded.</summary>
    public int Dimensions => cache.Dimensions;

    /// <summary>What a model reads of a document: its title, text and fields, in the order of the index.</summary>
    public static string TextOf(Document document) => string.Join(
        ' ', document.Fields.Values.Prepend(document.Text).Prepend(document.Title).Where(part => part.Length > 0));

    /// <summary>A blank text stays blank. It has no vector, and servers refuse it.</summary>
    public static string Prefixed(string? prefix, string text) => string.IsNullOrWhiteSpace(text) ? "" : prefix + text;

    /// <summary>One vector that a model gave, checked.</summary>
    public static float[] Checked(string model, string text, float[] vector) =>
        VectorRow.Fault(vector) is { } fault
            ? throw new InputException($"{model}: the vector of {Place.Quote(text)} {fault}. Check that it is an "
                + "embedding model, and that it runs at full precision.")
            : vector;

    /// <param name="what">What the texts are, for messages.</param>
    /// <param name="texts">Enumerated twice, so that they need not fit in memory.</param>
    /// <param name="cancellation">Stops it between two batches.</param>
    public async Task FillAsync(string what, IEnumerable<string> texts, CancellationToken cancellation)
    {
        var (count, characters) = (0L, 0L);
        foreach (var text in Lacking(texts))
            (count, characters) = (count + 1, characters + text.Length);
        if (count == 0)
            return;

        note($"Embedding {count:N0} {what} with {embedder.Model}. {embedder.Cost(count, characters)}");
        var (clock, done) = (Stopwatch.StartNew(), 0.0);
        try
        {
            foreach (var batch in Lacking(texts).Chunk(embedder.BatchSize))
            {
                cancellation.ThrowIfCancellationRequested();
                foreach (var (text, vector) in batch.Zip(await embedder.EmbedAsync(batch, cancellation)))
                    Save(text, vector);
                done += batch.Length;
                progress(new WorkProgress("Embedding", what, done / count, clock.Elapsed));
            }
        }
        finally
        {
            progress(new WorkProgress("Embedding", what, 1, clock.Elapsed));
        }
    }

    /// <summary>The vector of a text that <see cref="FillAsync"/> was given. That of a blank one is zeros.</summary>
    public float[] VectorOf(string text) => text.Length == 0 ? new float[cache.Dimensions] : cache.Read(text);

    /// <summary>Closes the cache, for which other processes may be waiting.</summary>
    public void Dispose() => cache.Dispose();

    IEnumerable<string> Lacking(IEnumerable<string> texts) =>
        texts.Where(text => text.Length > 0 && !cache.Contains(text)).DistinctBy(EmbeddingCache.KeyOf);

    void Save(string text, float[] vector)
    {
        if (cache.Dimensions > 0 && vector.Length != cache.Dimensions)
        {
            throw new InputException(
                $"{embedder.Model} now gives vectors of {vector.Length} dimensions, and gave {cache.Dimensions} "
                + $"before. If another model has taken that name, delete {cache.Path}.");
        }
        cache.Add(text, Checked(embedder.Model, text, vector));
    }
}

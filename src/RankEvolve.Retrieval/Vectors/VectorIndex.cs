using System.Collections.Immutable;
using System.Text;

namespace RankEvolve;

/// <summary>A vector for each document of a <see cref="SearchIndex"/>, in a mapped file.</summary>
public sealed class VectorIndex : IDisposable
{
    // How many documents the approximate index proposes for a query, at least.
    const int Breadth = 1024;

    readonly MappedFile file;
    readonly VectorLayout layout;
    readonly ApproximateSearch? graph;
    readonly Lazy<ImmutableArray<ScoredDoc>[]> neighbours;

    VectorIndex(MappedFile file, string path)
    {
        this.file = file;
        layout = VectorLayout.Read(file);
        Rows = new VectorRows(file, layout);
        Model = layout.ModelBytes > 0
            ? Encoding.UTF8.GetString(file.Slice<byte>(layout.Model, layout.ModelBytes).Span)
            : null;
        var table = file.Slice<ScoredDoc>(layout.Neighbours, (long)layout.Count * VectorNeighbours.Own);
        neighbours = new(() => VectorNeighbours.BothWays(table.Span));
        graph = layout.Start > 0 ? ApproximateSearch.Open(path, Rows) : null;
    }

    /// <summary>The length of each vector.</summary>
    public int Dimensions => layout.Dimensions;

    /// <summary>The name of the model that made the vectors, if it was given.</summary>
    public string? Model { get; }

    internal VectorRows Rows { get; }

    internal bool IsApproximate => graph is not null;

    /// <summary>Writes the vectors to a file, finds each document's neighbours on all cores, and opens it.</summary>
    /// <param name="path">The file, which appears whole or not at all.</param>
    /// <param name="index">The documents.</param>
    /// <param name="vectors">One for each document, in any order. Only their directions matter.</param>
    /// <param name="model">The model's name, by which a ranker that was evolved with another refuses them.</param>
    /// <exception cref="ArgumentException">
    /// An id is unknown or repeated, a document has no vector, or a vector holds NaN or differs in length.
    /// </exception>
    public static VectorIndex Build(
        string path,
        SearchIndex index,
        IEnumerable<(string Id, ReadOnlyMemory<float> Vector)> vectors,
        string? model = null)
    {
        var writer = new VectorWriter(index, model, Environment.ProcessorCount);
        writer.Write(path, vectors.Select(one => (NumberOf(one.Id), one.Vector)));
        return Open(path);

        int NumberOf(string id) => index.Find(id) is >= 0 and var doc
            ? doc
            : throw new ArgumentException($"The index has no document \"{id}\".", nameof(vectors));
    }

    /// <summary>Opens a file that <see cref="Build"/> wrote. It is mapped, not read.</summary>
    /// <exception cref="InvalidDataException">The file is of another kind, or not whole.</exception>
    public static VectorIndex Open(string path)
    {
        MappedFile? file = null;
        try
        {
            file = new MappedFile(path);
            return new VectorIndex(file, path);
        }
        catch (InvalidDataException error)
        {
            file?.Dispose();
            throw new InvalidDataException($"{path} cannot be opened: {error.Message}. Build it again.", error);
        }
    }

    /// <summary>Unmaps the file. No search may be under way.</summary>
    public void Dispose()
    {
        graph?.Dispose();
        file.Dispose();
    }

    internal bool BelongsTo(SearchIndex index) =>
        layout.Count == index.Count && layout.IdsHash == VectorWriter.IdsHash(index);

    internal ImmutableArray<ScoredDoc> Neighbours(int doc) => BuildTime.Of(neighbours)[doc];

    /// <inheritdoc cref="ExactSearch.Nearest"/>
    internal ScoredDoc[] Nearest(ReadOnlySpan<float> query, int count, ReadOnlySpan<int> hidden) =>
        graph?.Nearest(query, count, hidden, Breadth) ?? ExactSearch.Nearest(Rows, query, count, hidden);
}

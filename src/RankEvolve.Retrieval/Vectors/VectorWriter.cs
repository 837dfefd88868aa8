using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace RankEvolve;

/// <summary>Writes the file of a <see cref="VectorIndex"/>. Only one block of vectors is in memory at a time.</summary>
sealed class VectorWriter(SearchIndex index, string? model, int threads)
{
    /// <summary>Up to this many documents, each is compared with all others to find its neighbours.</summary>
    public int MostForExactNeighbours { get; init; } = 100_000;

    /// <summary>Up to this many, each query is compared with all documents.</summary>
    public int MostForExactSearch { get; init; } = 1_000_000;

    /// <summary>Told, from any thread, how much of the search for neighbours is done, from 0 to 1.</summary>
    public Action<double> Progress { get; init; } = _ => { };

    public static ulong IdsHash(SearchIndex index)
    {
        var hash = 0UL;
        for (var doc = 0; doc < index.Count; doc++)
            hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(index.Data.Ids[doc]), (long)hash);
        return hash;
    }

    /// <param name="path">The file, which appears whole or not at all.</param>
    /// <param name="vectors">One for each document, in any order.</param>
    public void Write(string path, IEnumerable<(int Doc, ReadOnlyMemory<float> Vector)> vectors)
    {
        using var body = new WholeFile(path);
        using var withGraph = new WholeFile(path);
        var name = Encoding.UTF8.GetBytes(model ?? "");
        var layout = WriteRows(body.Draft, vectors) with { ModelBytes = name.Length };
        var neighbours = Link(body.Draft, layout, withGraph.Draft);
        var whole = File.Exists(withGraph.Draft) ? withGraph : body;
        if (whole == withGraph)
            layout = layout with { Start = Append(body.Draft, withGraph.Draft) };
        using (var output = Open(whole.Draft))
        {
            WriteAt<ScoredDoc>(output, layout.Neighbours, neighbours);
            WriteAt<byte>(output, layout.Model, name);
            WriteAt(output, layout.End, [layout]);
            RandomAccess.FlushToDisk(output);
        }
        whole.Commit();
    }

    /// <summary>Writes the part of the file that <see cref="VectorRows"/> reads.</summary>
    public VectorLayout WriteRows(string path, IEnumerable<(int Doc, ReadOnlyMemory<float> Vector)> vectors)
    {
        using var output = Open(path);
        var layout = WriteFloats(output, vectors);
        WriteCodes(output, layout);
        return layout;
    }

    static SafeFileHandle Open(string path) => File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite);

    static void WriteAt<T>(SafeFileHandle output, long offset, ReadOnlySpan<T> items)
        where T : unmanaged => RandomAccess.Write(output, MemoryMarshal.AsBytes(items), offset);

    static void WriteCodes(SafeFileHandle output, VectorLayout layout)
    {
        var width = layout.Width;
        var floats = new float[VectorRows.BlockRows * width];
        var codes = new sbyte[floats.Length];
        var roundings = new Rounding[layout.Count];
        var sum = new double[width];
        for (var first = 0; first < layout.Count; first += VectorRows.BlockRows)
        {
            var count = Math.Min(VectorRows.BlockRows, layout.Count - first);
            var before = (long)first * width;
            RandomAccess.Read(output, MemoryMarshal.AsBytes(floats.AsSpan(0, count * width)), before * sizeof(float));
            for (var row = 0; row < count; row++)
            {
                var unit = floats.AsSpan(row * width, width);
                roundings[first + row] = Rounding.ToBytes(unit, codes.AsSpan(row * width, width));
                for (var i = 0; i < width; i++)
                    sum[i] += unit[i];
            }
            WriteAt<sbyte>(output, layout.Codes + before, codes.AsSpan(0, count * width));
        }
        WriteAt<Rounding>(output, layout.Roundings, roundings);
        WriteAt<float>(output, layout.Mean, Array.ConvertAll(sum, total => (float)(total / layout.Count)));
    }

    /// <summary>Returns where the body starts, which is at a cache line.</summary>
    static long Append(string body, string graph)
    {
        using var input = File.OpenRead(body);
        using var output = File.Open(graph, FileMode.Append);
        output.Write(new byte[-output.Length & 63]);
        var start = output.Position;
        input.CopyTo(output);
        return start;
    }

    VectorLayout WriteFloats(SafeFileHandle output, IEnumerable<(int Doc, ReadOnlyMemory<float> Vector)> vectors)
    {
        var written = new bool[index.Count];
        var dimensions = 0;
        foreach (var (doc, vector) in vectors)
        {
            dimensions = dimensions == 0 ? vector.Length : dimensions;
            if (vector.Length is 0 or > UnitVector.MostDimensions || vector.Length != dimensions)
            {
                throw new ArgumentException($"The vector of \"{index.Id(doc)}\" has {vector.Length} dimensions. "
                    + $"All must have the same number, from 1 to {UnitVector.MostDimensions}.");
            }
            if (written[doc])
                throw new ArgumentException($"The document \"{index.Id(doc)}\" has two vectors.");
            var unit = UnitVector.Of(vector.Span);
            WriteAt<float>(output, (long)doc * unit.Length * sizeof(float), unit);
            written[doc] = true;
        }
        if (Array.IndexOf(written, false) is >= 0 and var lacking)
            throw new ArgumentException($"The document \"{index.Id(lacking)}\" has no vector.");
        return dimensions > 0
            ? new VectorLayout(0, IdsHash(index), index.Count, dimensions, 0)
            : throw new ArgumentException("There are no vectors.");
    }

    /// <summary>Finds the neighbours, and saves the graph if queries will need it.</summary>
    ScoredDoc[] Link(string body, VectorLayout layout, string graphPath)
    {
        const double BuildingShare = 0.7;
        using var file = new MappedFile(body);
        var rows = new VectorRows(file, layout);
        using var graph = rows.Count > MostForExactNeighbours
            ? ApproximateSearch.Build(rows, share => Progress(BuildingShare * share))
            : null;
        if (rows.Count > MostForExactSearch)
            graph?.Save(graphPath);
        var done = graph is null ? 0 : BuildingShare;
        return VectorNeighbours.Find(rows, graph, threads, share => Progress(double.Lerp(done, 1, share)));
    }
}

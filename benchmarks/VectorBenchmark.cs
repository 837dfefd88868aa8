using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using RankEvolve.Data.Formats;
using RankEvolve.Data.Vectors;

namespace RankEvolve.Benchmarks;

/// <summary>Exact search against FAISS's flat index, and what the approximate index misses.</summary>
static class VectorBenchmark
{
    const int Documents = 1_000_000, Queries = 20, Dimensions = 384, Depth = 100, Rounds = 5;
    const double Target = 1.5;

    /// <summary>A million vectors, each the mix of a real one with half of another.</summary>
    public static bool RunExact(string data)
    {
        var (real, random) = (Read(data, "corpus.npy"), new Random(1));
        var queries = random.GetItems(Read(data, "queries.npy"), Queries);
        var folder = Directory.CreateTempSubdirectory("rankevolve-vectors-");
        try
        {
            var mixed = Enumerable.Range(0, Documents).Select(_ => Mix(random.GetItems(real, 2)));
            Write(Path.Combine(folder.FullName, "queries.f32"), queries);
            Write(Path.Combine(folder.FullName, "documents.f32"), mixed);
            using var file = RowsFile(folder.FullName, ReadBack(folder.FullName), out var rows);
            return Race(rows, queries, folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>All collections' vectors as one corpus, with the approximate index forced on.</summary>
    public static void RunApproximate(string data)
    {
        var (real, queries) = (Read(data, "corpus.npy"), new Random(1).GetItems(Read(data, "queries.npy"), 500));
        var path = Path.GetTempFileName();
        var writer = new VectorWriter(Blank(real.Length), model: null, threads: 1)
        {
            MostForExactNeighbours = 0,
            MostForExactSearch = 0,
        };
        var seconds = Timing.Cpu(() => writer.Write(path, Numbered(real)));
        using (var vectors = VectorIndex.Open(path))
        {
            Console.WriteLine($"{real.Length:N0} vectors: the index and the neighbours take {seconds:F0} s");
            foreach (var depth in (int[])[10, 100, 1000])
            {
                var recall = queries.Average(query => Shared(
                    vectors.Nearest(query, depth, []).Select(hit => hit.Doc),
                    ExactSearch.Nearest(vectors.Rows, query, depth, []).Select(hit => hit.Doc)));
                Console.WriteLine($"It finds {recall:P1} of the exact top {depth}");
            }
        }
        File.Delete(path);
    }

    static bool Race(VectorRows rows, float[][] queries, string folder)
    {
        var script = Path.Combine(AppContext.BaseDirectory, "faiss_flat.py");
        using var faiss = Process.Start(new ProcessStartInfo("python", [script, folder, $"{Dimensions}", $"{Depth}"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        var version = faiss.StandardOutput.ReadLine()
            ?? throw new InvalidOperationException("Put a python with numpy and faiss-cpu on the path.");

        List<double> ours = [], theirs = [], agreement = [];
        for (var round = 0; round < Rounds; round++)
        {
            var found = new List<ScoredDoc[]>();
            var searches = queries.Select(query => ExactSearch.Nearest(rows, query, Depth, []));
            ours.Add(Timing.Cpu(() => found.AddRange(searches)));
            faiss.StandardInput.WriteLine();
            var answer = faiss.StandardOutput.ReadLine()!.Split(' ');
            theirs.Add(double.Parse(answer[0], CultureInfo.InvariantCulture));
            var lists = answer.Skip(1).Select(int.Parse).Chunk(Depth);
            agreement.AddRange(found.Zip(lists, (hits, docs) => Shared(hits.Select(hit => hit.Doc), docs)));
        }
        faiss.StandardInput.Close();

        var ratio = Timing.Median(theirs) / Timing.Median(ours);
        Console.WriteLine($"The top {Depth} of {Documents:N0}: {1000 * Timing.Median(ours) / Queries:F1} ms a query, "
            + $"and {1000 * Timing.Median(theirs) / Queries:F1} ms in FAISS {version}. That is {ratio:F2} times as "
            + $"fast (target {Target}), with {agreement.Average():P2} of the documents the same.");
        return ratio >= Target;
    }

    /// <summary>The rows alone, since finding a million documents' neighbours would take minutes.</summary>
    static MappedFile RowsFile(string folder, IEnumerable<float[]> vectors, out VectorRows rows)
    {
        var path = Path.Combine(folder, "rows");
        var layout = new VectorWriter(Blank(Documents), model: null, threads: 1).WriteRows(path, Numbered(vectors));
        var file = new MappedFile(path);
        rows = new VectorRows(file, layout);
        return file;
    }

    static IEnumerable<(int, ReadOnlyMemory<float>)> Numbered(IEnumerable<float[]> vectors) =>
        vectors.Select((vector, doc) => (doc, (ReadOnlyMemory<float>)vector));

    static SearchIndex Blank(int count) =>
        SearchIndex.Build(Enumerable.Range(0, count).Select(id => new Document($"{id}", "")));

    static double Shared(IEnumerable<int> found, IEnumerable<int> exact) =>
        exact.ToHashSet() is var all ? (double)found.Count(all.Contains) / all.Count : 0;

    static float[] Mix(float[][] pair) => UnitVector.Of([.. pair[0].Zip(pair[1], (a, b) => a + b / 2)]);

    static float[][] Read(string data, string name) =>
    [
        .. Directory.GetFiles(Path.Combine(data, "vectors"), name, SearchOption.AllDirectories).Order()
            .SelectMany(path => new NpyFile(InputFile.OnDisk(path)).Read())
            .Select(vector => UnitVector.Of(vector)),
    ];

    static void Write(string path, IEnumerable<float[]> vectors)
    {
        using var file = File.Create(path, 1 << 20);
        foreach (var vector in vectors)
            file.Write(MemoryMarshal.AsBytes(vector.AsSpan()));
    }

    static IEnumerable<float[]> ReadBack(string folder)
    {
        using var file = File.OpenRead(Path.Combine(folder, "documents.f32"));
        while (file.Position < file.Length)
        {
            var vector = new float[Dimensions];
            file.ReadExactly(MemoryMarshal.AsBytes(vector.AsSpan()));
            yield return vector;
        }
    }
}

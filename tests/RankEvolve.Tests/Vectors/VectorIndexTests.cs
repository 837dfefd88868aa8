using CsCheck;

namespace RankEvolve.Tests.Vectors;

public sealed class VectorIndexTests : IDisposable
{
    readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Every_width_multiplies_codes_as_plain_arithmetic_does() =>
        Gen.Select(Gen.Short[-16384, 16384].Array[96], Gen.SByte.Array[3 * 96]).Sample(
            (query, rows) =>
            {
                var expected = rows.Chunk(96).Select(row => row.Zip(query, (a, b) => a * b).Sum());
                foreach (var bits in Dots.Widths)
                {
                    var dots = new int[3];
                    Dots.OfCodes(query, rows, dots, bits);
                    Assert.Equal(expected, dots);
                }
            },
            seed: "0000000000001",
            threads: 1);

    [Theory]
    [InlineData(1, 3, 5)]
    [InlineData(300, 2, 40)]
    [InlineData(2500, 50, 1)]
    [InlineData(2500, 50, 100)]
    public void Exact_search_finds_what_a_scan_of_every_float_finds(int count, int dimensions, int depth)
    {
        var vectors = Samples.Clustered(count, dimensions);

        // A large value makes a row's bytes coarse, and copies tie.
        for (var at = 7; at < count; at += 7)
            vectors[at] = at % 2 == 0 ? vectors[at - 1] : [60, .. vectors[at][1..]];
        using var index = Build(vectors, out var documents);

        foreach (var query in Samples.Clustered(20, dimensions, seed: 2).Append(vectors[count / 3]))
        {
            var unit = UnitVector.Of(query);
            var all = Enumerable.Range(0, count).Select(doc => new ScoredDoc(doc, Dots.Of(unit, index.Rows[doc])))
                .OrderByDescending(hit => hit.Score).ToList();

            Assert.Equal(all.Take(depth), index.Nearest(unit, depth, []));
            Assert.Equal(all.Skip(1).Take(depth), index.Nearest(unit, depth, [all[0].Doc]));
            Assert.Equal(Samples.Cosine(query, vectors[int.Parse(documents.Id(all[0].Doc), null)]), all[0].Score, 1e-5);
        }
    }

    [Fact]
    public void Neighbours_are_nearest_with_the_mean_taken_off_and_link_both_ways()
    {
        var vectors = Array.ConvertAll(Samples.Clustered(200, 32), vector => UnitVector.Of(vector));
        var mean = Enumerable.Range(0, 32).Select(i => vectors.Average(vector => vector[i])).ToArray();
        using var index = Build(vectors, out var documents);

        for (var doc = 0; doc < 200; doc += 9)
        {
            var others = Enumerable.Range(0, 200).Where(other => other != doc);
            var expected = others.OrderByDescending(other => Samples.Cosine(Centred(doc), Centred(other))).Take(10);

            Assert.Equal(expected, index.Neighbours(doc).Take(10).Select(near => near.Doc));
            Assert.All(index.Neighbours(doc), near =>
            {
                Assert.Equal(Samples.Cosine(Centred(doc), Centred(near.Doc)), near.Score, 1e-4);
                Assert.Single(index.Neighbours(near.Doc), back => back.Doc == doc);
            });
        }

        float[] Centred(int doc) => [.. vectors[int.Parse(documents.Id(doc), null)].Zip(mean, (a, b) => a - b)];
    }

    [Fact]
    public void A_large_corpus_is_searched_through_the_approximate_index_from_any_number_of_threads()
    {
        var vectors = Samples.Clustered(3000, 48);
        var writer = new VectorWriter(Samples.Index(3000), "toy", threads: 2)
        {
            MostForExactNeighbours = 100,
            MostForExactSearch = 100,
        };
        writer.Write(folder["vectors"], vectors.Select((vector, doc) => (doc, (ReadOnlyMemory<float>)vector)));
        using var index = VectorIndex.Open(folder["vectors"]);

        var found = Samples.Clustered(40, 48).AsParallel().WithDegreeOfParallelism(8).Average(query =>
            index.Nearest(UnitVector.Of(query), 20, [])
                .Intersect(ExactSearch.Nearest(index.Rows, UnitVector.Of(query), 20, [])).Count());

        Assert.True(index.IsApproximate);
        Assert.Equal(("toy", 48), (index.Model, index.Dimensions));
        Assert.InRange(found, 19.5, 20);
        Assert.All(index.Neighbours(5).Take(10), near => Assert.Equal(5, near.Doc % 10));
        Assert.Equal([folder["vectors"]], Directory.GetFiles(folder.Path));
    }

    [Fact]
    public void Vectors_that_do_not_fit_the_documents_leave_no_file()
    {
        float[][][] wrong = [[[1, 2]], [[1, 2], [1, 2, 3]], [[1, 2], [1, float.NaN]], [[1, 2], [2, 1], [3, 1]]];

        Assert.All(wrong, vectors => Assert.Throws<ArgumentException>(
            () => VectorIndex.Build(folder["vectors"], Samples.Index(2), Samples.WithIds(vectors))));
        Assert.Empty(Directory.GetFiles(folder.Path));
    }

    [Fact]
    public void A_file_that_lost_bytes_is_refused()
    {
        Build(Samples.Clustered(5, 4), out _).Dispose();
        var whole = File.ReadAllBytes(folder["vectors"]);

        Assert.All((byte[][])[whole[..^1], whole[64..], whole[..10]], bytes =>
        {
            File.WriteAllBytes(folder["vectors"], bytes);
            Assert.Throws<InvalidDataException>(() => VectorIndex.Open(folder["vectors"]));
        });
    }

    VectorIndex Build(float[][] vectors, out SearchIndex documents) =>
        VectorIndex.Build(folder["vectors"], documents = Samples.Index(vectors.Length), Samples.WithIds(vectors));
}

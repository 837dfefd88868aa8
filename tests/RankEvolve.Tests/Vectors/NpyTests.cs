using RankEvolve.Data.Formats;
using RankEvolve.Data.Vectors;
using RankEvolve.Evaluation;
using static RankEvolve.Tests.Vectors.Samples;

namespace RankEvolve.Tests.Vectors;

public sealed class NpyTests : IDisposable
{
    static readonly float[] Values = [1, -2, 3, 4, 5, -6];

    readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Every_usual_form_gives_the_same_rows()
    {
        byte[][] forms =
        [
            Npy("<f4", "2, 3", Bytes(Values)),
            Npy("<f4", "2, 3", Bytes(Values), version: 2),
            Npy("<f4", "2, 1, 3", Bytes(Values)),
            Npy("<f4", "2L, 3L", Bytes(Values)),
            Npy(">f4", "2, 3", [.. Bytes(Values).Chunk(4).SelectMany(Enumerable.Reverse)]),
            Npy("<f4", "2, 3", Bytes(1f, 4, -2, 5, 3, -6), byColumn: true),
            Npy("<f8", "2, 3", Bytes(Array.ConvertAll(Values, value => (double)value))),
            Npy("<f2", "2, 3", Bytes(Array.ConvertAll(Values, value => (Half)value))),
            Npy("|i1", "2, 3", Bytes(Array.ConvertAll(Values, value => (sbyte)value))),
            Npy("|u1", "2, 3", Array.ConvertAll(Values, value => (byte)(value + 128))),
        ];

        Assert.All(forms, form => Assert.Equal(Values.Chunk(3), Read(form)));
    }

    [Fact]
    public void What_is_no_whole_table_of_numbers_is_refused_by_name()
    {
        var sound = Npy("<f4", "2, 3", Bytes(Values));
        byte[][] forms =
        [
            [],
            sound[..20],
            sound[..^1],
            [.. sound, .. sound],
            [.. "PK\x03\x04 an npz archive"u8],
            Npy("|O", "2,", [1, 2]),
            Npy("<i8", "1, 3", Bytes(Values)),
            Npy("<f4", "6,", Bytes(Values)),
            Npy("<f4", "1, 2, 3", Bytes(Values)),
            Npy("<f4", "99999999999999999999, 3", Bytes(Values)),
        ];

        Assert.All(forms, form => Assert.Contains("a.npy", Assert.Throws<InputException>(() => Read(form)).Message));
    }

    List<float[]> Read(byte[] bytes)
    {
        File.WriteAllBytes(folder["a.npy"], bytes);
        return [.. new NpyFile(InputFile.OnDisk(folder["a.npy"])).Read()];
    }
}

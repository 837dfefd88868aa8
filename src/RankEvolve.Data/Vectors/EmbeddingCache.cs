using System.IO.Hashing;
using System.Runtime.InteropServices;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Vectors;

/// <summary>
/// One model's vectors by the hash of their text, in a file that only grows. Each record has a checksum, so whatever a
/// kill or a power cut tore off is dropped. One process at a time has it open.
/// </summary>
/// <remarks>The file holds the number of dimensions, and then records of a key, a vector and a checksum.</remarks>
sealed class EmbeddingCache : IDisposable
{
    const int KeyBytes = 16, ChecksumBytes = 8;

    readonly IDisposable turn;
    readonly FileStream file;
    readonly Dictionary<UInt128, long> places = [];

    EmbeddingCache(string path, IDisposable turn)
    {
        this.turn = turn;
        file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
        file.SetLength(Scan());
    }

    public string Path => file.Name;

    /// <summary>0 while it is empty.</summary>
    public int Dimensions { get; private set; }

    int RecordBytes => KeyBytes + Dimensions * sizeof(float) + ChecksumBytes;

    public static async Task<EmbeddingCache> OpenAsync(string folder, string model, CancellationToken cancellation)
    {
        var path = System.IO.Path.Combine(folder, Digest.Of(model));
        return new EmbeddingCache(path, await FileLock.AcquireAsync(path, cancellation));
    }

    public static UInt128 KeyOf(string text) => XxHash128.HashToUInt128(MemoryMarshal.AsBytes(text.AsSpan()));

    public bool Contains(string text) => places.ContainsKey(KeyOf(text));

    public float[] Read(string text)
    {
        var vector = new float[Dimensions];
        file.Position = places[KeyOf(text)] + KeyBytes;
        file.ReadExactly(MemoryMarshal.AsBytes(vector.AsSpan()));
        return vector;
    }

    /// <summary>The vector must be as long as those before it.</summary>
    public void Add(string text, float[] vector)
    {
        file.Position = file.Length;
        if (Dimensions == 0)
        {
            Dimensions = vector.Length;
            file.Write(BitConverter.GetBytes(Dimensions));
        }
        var key = KeyOf(text);
        byte[] content = [.. BitConverter.GetBytes(key), .. MemoryMarshal.AsBytes(vector.AsSpan())];
        var place = file.Position;
        file.Write([.. content, .. BitConverter.GetBytes(XxHash3.HashToUInt64(content))]);
        places[key] = place;
    }

    public void Dispose()
    {
        file.Dispose();
        turn.Dispose();
    }

    /// <summary>Notes where each sound record is, and returns where the last of them ends.</summary>
    long Scan()
    {
        var header = new byte[sizeof(int)];
        file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        Dimensions = Math.Clamp(BitConverter.ToInt32(header), 0, UnitVector.MostDimensions);

        var record = new byte[RecordBytes];
        var end = 0L;
        while (file.ReadAtLeast(record, record.Length, throwOnEndOfStream: false) == record.Length)
        {
            var checksum = BitConverter.ToUInt64(record.AsSpan(^ChecksumBytes..));
            if (XxHash3.HashToUInt64(record.AsSpan(..^ChecksumBytes)) != checksum)
                continue;
            end = file.Position;
            places[BitConverter.ToUInt128(record)] = end - record.Length;
        }
        Dimensions = places.Count > 0 ? Dimensions : 0;
        return end;
    }
}

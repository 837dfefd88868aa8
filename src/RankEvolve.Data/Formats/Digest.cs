using System.IO.Hashing;
using System.Security.Cryptography;
using System.Text;

namespace RankEvolve.Data.Formats;

/// <summary>Hex hashes of text and of files' contents.</summary>
static class Digest
{
    // Above this, reading a file only to hash it would take longer than opening its cached index.
    const long RememberedBytes = 256L << 20;

    public static string Of(params IEnumerable<string> parts)
    {
        var hash = new XxHash128();
        foreach (var part in parts)
            hash.Append(Encoding.UTF8.GetBytes($"{part.Length}:{part}"));
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    public static string OfFile(string path) => Remembered(path, "xxh128", stream =>
    {
        var hash = new XxHash128();
        hash.Append(stream);
        return hash.GetCurrentHash();
    });

#pragma warning disable CA5351 // MD5 is what the benchmarks' publishers list.
    public static string Md5OfFile(string path) => Remembered(path, "md5", MD5.HashData);
#pragma warning restore CA5351

    public static string Sha256OfFile(string path) => Remembered(path, "sha256", SHA256.HashData);

    static string Remembered(string path, string algorithm, Func<Stream, byte[]> hash)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        if (stream.Length <= RememberedBytes)
            return Convert.ToHexStringLower(hash(stream));

        var stamp = $"1 {stream.Length} {File.GetLastWriteTimeUtc(stream.SafeFileHandle).Ticks} ";
        var note = Path.Combine(Home.Folder, "hashes", Of(algorithm, Path.GetFullPath(path)));
        if (File.Exists(note) && File.ReadAllText(note).Split(stamp) is ["", { Length: 32 or 64 } known])
            return known;

        var digest = Convert.ToHexStringLower(hash(stream));
        WholeFile.Write(note, stamp + digest);
        return digest;
    }
}

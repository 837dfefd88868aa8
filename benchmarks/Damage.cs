using System.IO.Compression;
using System.Text;

namespace RankEvolve.Benchmarks;

/// <summary>Ways to damage a file at random.</summary>
static class Damage
{
    static readonly string[] Pieces =
        ["\"", "{", "}", "[", "]", "[]", "{}", "null", ",", ":", "\n", "\t", "<", "</a>", "&", "\0", ".", "-1", "1e99"];

    static readonly int[] Extremes = [0, 1, -1, 255, 65_536, int.MaxValue, int.MinValue];

    /// <summary>Cuts, repeats, inserts or overwrites, one to three times.</summary>
    public static byte[] Anyhow(byte[] bytes, Random random)
    {
        for (var edits = 1 + random.Next(3); edits > 0 && bytes.Length > 0; edits--)
        {
            var from = random.Next(bytes.Length);
            var to = Math.Min(bytes.Length, from + 1 + random.Next(30));
            var piece = Encoding.UTF8.GetBytes(Pieces[random.Next(Pieces.Length)]);
            bytes = random.Next(8) switch
            {
                0 => bytes[..from],
                1 => [.. bytes[..from], .. bytes[to..]],
                2 => [.. bytes[..to], .. bytes[from..]],
                3 => [.. bytes[..from], .. piece, .. bytes[from..]],
                4 => [.. bytes[..from], .. piece, .. bytes[to..]],
                _ => [.. bytes[..from], (byte)random.Next(256), .. bytes[(from + 1)..]],
            };
        }
        return bytes;
    }

    /// <summary>Mostly keeps the length, since a binary format notices any other change at once.</summary>
    public static byte[] InPlace(byte[] bytes, Random random)
    {
        if (random.Next(8) == 0)
            return Anyhow(bytes, random);

        byte[] copy = [.. bytes];
        var at = random.Next(copy.Length - sizeof(int));
        if (random.Next(3) == 0)
            BitConverter.TryWriteBytes(copy.AsSpan(at - at % sizeof(int)), Extremes[random.Next(Extremes.Length)]);
        else
            copy[at] ^= (byte)(1 << random.Next(8));
        return copy;
    }

    /// <summary>Mostly damages one file in an archive, since a checksum catches damage to the archive itself.</summary>
    public static byte[] InsideZip(byte[] bytes, Random random)
    {
        if (random.Next(4) == 0)
            return Anyhow(bytes, random);

        using var result = new MemoryStream();
        result.Write(bytes);
        using (var zip = new ZipArchive(result, ZipArchiveMode.Update, leaveOpen: true))
        {
            using var part = zip.Entries[random.Next(zip.Entries.Count)].Open();
            var content = new byte[part.Length];
            part.ReadExactly(content);
            part.SetLength(0);
            part.Write(Anyhow(content, random));
        }
        return result.ToArray();
    }
}

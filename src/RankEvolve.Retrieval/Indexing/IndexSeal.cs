using System.IO.Hashing;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace RankEvolve;

/// <summary>
/// A checksum after the end of an index. No release's reader looks past the closing signature, so the format stays.
/// </summary>
static class IndexSeal
{
    // Blocks are hashed apart, so that all cores can share a large file.
    const int BlockBytes = 16 << 20;
    const int BufferBytes = 256 << 10;

    public static void Append(FileStream file)
    {
        file.Flush();
        file.Write(Of(file.SafeFileHandle, file.Length));
    }

    /// <summary>Whether what follows the first <paramref name="length"/> bytes is their checksum.</summary>
    /// <remarks>It reads the file and not its mapping, whose pages would count as the process's memory.</remarks>
    public static bool IsIntact(string path, long length)
    {
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        Span<byte> stored = stackalloc byte[sizeof(ulong)];
        return RandomAccess.Read(file, stored, length) == stored.Length && stored.SequenceEqual(Of(file, length));
    }

    /// <summary>Stands for all that an index holds, whether or not it was saved with a checksum.</summary>
    public static string Identity(MappedFile file, long length)
    {
        const int BytesAtOnce = 1 << 24;
        if (length < file.Length)
            return Convert.ToHexStringLower(file.Slice<byte>(length, sizeof(ulong)).Span);
        var hash = new XxHash3();
        for (var offset = 0L; offset < length; offset += BytesAtOnce)
            hash.Append(file.Slice<byte>(offset, Math.Min(BytesAtOnce, length - offset)).Span);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    static byte[] Of(SafeFileHandle file, long length)
    {
        var hashes = new ulong[(length + BlockBytes - 1) / BlockBytes];
        Threads.OverRanges(Environment.ProcessorCount, hashes.Length, 1, (block, _) =>
            hashes[block] = Hash(file, (long)block * BlockBytes, Math.Min(length, (block + 1L) * BlockBytes)));
        return XxHash3.Hash(MemoryMarshal.AsBytes(hashes.AsSpan()));
    }

    static ulong Hash(SafeFileHandle file, long from, long to)
    {
        var hash = new XxHash3();
        var buffer = GC.AllocateUninitializedArray<byte>(BufferBytes);
        while (RandomAccess.Read(file, Rest(), from) is > 0 and var read)
        {
            hash.Append(buffer.AsSpan(0, read));
            from += read;
        }
        return hash.GetCurrentHashAsUInt64();

        Span<byte> Rest() => buffer.AsSpan(0, (int)Math.Min(BufferBytes, to - from));
    }
}

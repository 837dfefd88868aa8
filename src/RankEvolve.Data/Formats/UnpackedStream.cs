using System.IO.Hashing;

namespace RankEvolve.Data.Formats;

/// <summary>Decompressed bytes, held to the expansion limit, with damage reported as bad input.</summary>
/// <param name="source">The decompressor.</param>
/// <param name="name">What messages call the file.</param>
/// <param name="compressedLength">The size that the limit is a multiple of.</param>
/// <param name="expectedCrc">A zip entry's checksum, which <c>ZipArchive</c> does not check itself.</param>
/// <param name="owner">What to close along with the stream.</param>
sealed class UnpackedStream(
    Stream source, string name, long compressedLength, uint? expectedCrc = null, IDisposable? owner = null) : Stream
{
    readonly Crc32 crc = new();
    long expanded;

    /// <summary>How many bytes there will be, if the archive says.</summary>
    public long? Size { get; init; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => Size ?? throw new NotSupportedException();

    public override long Position { get => expanded; set => throw new NotSupportedException(); }

    public static InputException Damaged(string name, Exception? cause = null) =>
        new($"{name} is damaged or cut short, and cannot be unpacked. Fetch or pack it again.", cause);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        try
        {
            var read = source.Read(buffer);
            InputLimits.CheckExpansion(name, compressedLength, expanded += read);
            if (expectedCrc is null)
                return read;
            crc.Append(buffer[..read]);
            return read > 0 || buffer.IsEmpty || crc.GetCurrentHashAsUInt32() == expectedCrc
                ? read
                : throw Damaged(name);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged(name, error);
        }
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            source.Dispose();
            owner?.Dispose();
        }
        base.Dispose(disposing);
    }
}

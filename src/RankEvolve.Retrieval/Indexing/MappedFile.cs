using System.Buffers;
using System.IO.MemoryMappedFiles;

namespace RankEvolve;

/// <summary>A read-only mapping of a file. Memory taken from it is valid until it is disposed.</summary>
sealed unsafe class MappedFile : IDisposable
{
    readonly MemoryMappedViewAccessor view;
    readonly byte* start;
    bool disposed;

    public MappedFile(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        Length = stream.Length;
        if (Length == 0)
            throw new InvalidDataException("it is empty");
        using var map = MemoryMappedFile.CreateFromFile(
            stream, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        view = map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        view.SafeMemoryMappedViewHandle.AcquirePointer(ref start);
    }

    public long Length { get; }

    public ReadOnlyMemory<T> Slice<T>(long offset, long count)
        where T : unmanaged
    {
        if (count is < 0 or > int.MaxValue || offset + count * sizeof(T) > Length)
            throw new InvalidDataException("it is cut short");
        return new Region<T>(this, offset, (int)count).Memory;
    }

    public void CopyTo(Stream output)
    {
        const int BytesAtOnce = 1 << 24;
        for (var offset = 0L; offset < Length; offset += BytesAtOnce)
            output.Write(Slice<byte>(offset, Math.Min(BytesAtOnce, Length - offset)).Span);
    }

    public void Dispose()
    {
        if (disposed)
            return;
        disposed = true;
        view.SafeMemoryMappedViewHandle.ReleasePointer();
        view.Dispose();
    }

    sealed class Region<T>(MappedFile file, long offset, int count) : MemoryManager<T>
        where T : unmanaged
    {
        public override Span<T> GetSpan()
        {
            ObjectDisposedException.ThrowIf(file.disposed, typeof(SearchIndex));
            return new Span<T>(file.start + offset, count);
        }

        public override MemoryHandle Pin(int elementIndex = 0) => new((T*)(file.start + offset) + elementIndex);

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}

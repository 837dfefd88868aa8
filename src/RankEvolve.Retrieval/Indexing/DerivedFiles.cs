using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Text;

namespace RankEvolve;

/// <summary>
/// What is slow to derive from a large index, kept in a folder beside it for later processes. It is only a cache: a
/// file that is missing, damaged or cannot be written costs time and nothing else. Safe for any thread.
/// </summary>
/// <param name="folder">Null to keep nothing.</param>
/// <param name="index">Stands for the index's content.</param>
/// <param name="limitBytes">Past this, the files that were written longest ago go.</param>
sealed class DerivedFiles(string? folder, Lazy<string> index, long limitBytes) : IDisposable
{
    /// <summary>A smaller corpus derives everything in about a second.</summary>
    public const int FewestDocuments = 50_000;

    // Another build of the engine may derive other things.
    static readonly Guid Engine = typeof(DerivedFiles).Module.ModuleVersionId;

    readonly ConcurrentDictionary<string, MappedFile> mapped = [];

    public static DerivedFiles None { get; } = new(null, new(""), 0);

    public static string FolderOf(string indexPath) => $"{Path.GetFullPath(indexPath)}.derived";

    /// <summary>Reads the value that has this name, or else makes it and tries to keep it.</summary>
    public T Get<T>(string name, Func<T> make, Action<T, ArrayWriter> write, Func<ArrayReader, T> read)
    {
        if (folder is null)
            return make();
        var hash = XxHash128.Hash(Encoding.UTF8.GetBytes($"{Engine} {index.Value} {name}"));
        var path = Path.Combine(folder, Convert.ToHexStringLower(hash));
        if (TryOpen(path) is { } saved)
            return read(saved);

        // Read back, it is in the system's cache and not in the heap, and other processes share it.
        var value = make();
        return TrySave(folder, path, writer => write(value, writer)) && TryOpen(path) is { } kept ? read(kept) : value;
    }

    public void Dispose()
    {
        foreach (var file in mapped.Values)
            file.Dispose();
    }

    ArrayReader? TryOpen(string path)
    {
        try
        {
            if (!mapped.ContainsKey(path) && !IsSound())
                return null;
            return new ArrayReader(mapped.GetOrAdd(path, _ => new MappedFile(path)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }

        bool IsSound() => new FileInfo(path) is { Exists: true, Length: > sizeof(ulong) and var length }
            && IndexSeal.IsIntact(path, length - sizeof(ulong));
    }

    bool TrySave(string parent, string path, Action<ArrayWriter> write)
    {
        try
        {
            Trim(Directory.CreateDirectory(parent));
            using var whole = new WholeFile(path);
            using (var output = new FileStream(whole.Draft, FileMode.CreateNew, FileAccess.ReadWrite))
            {
                write(new ArrayWriter(output));
                IndexSeal.Append(output);
            }
            whole.Commit();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    void Trim(DirectoryInfo parent)
    {
        var size = 0L;
        foreach (var file in parent.GetFiles().OrderByDescending(file => file.LastWriteTimeUtc))
        {
            size += file.Length;
            if (size > limitBytes && !mapped.ContainsKey(file.FullName))
                file.Delete();
        }
    }
}

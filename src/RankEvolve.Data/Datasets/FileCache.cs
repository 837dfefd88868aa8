using System.Globalization;

namespace RankEvolve.Data.Datasets;

/// <summary>A folder of files named by hash that processes share, and from which the least recently used go.</summary>
sealed class FileCache(string folder, long limitBytes)
{
    const string Extension = ".index";
    const double DefaultGigabytes = 50;

    /// <summary>The limit that <c>RANKEVOLVE_CACHE_GB</c> sets.</summary>
    public static long ConfiguredLimit => Environment.GetEnvironmentVariable("RANKEVOLVE_CACHE_GB") switch
    {
        null or "" => (long)(DefaultGigabytes * 1e9),
        var text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var gb) && gb >= 0 =>
            (long)(gb * 1e9),
        var text => throw new InputException($"RANKEVOLVE_CACHE_GB is \"{text}\". Set it to a number, such as 50."),
    };

    public static FileCache Indexes(string home) => new(Path.Combine(home, "indexes"), ConfiguredLimit);

    public long Size => Files().Sum(SizeOf);

    /// <summary>Where the file for a hex hash is or belongs. Write it elsewhere and move it here.</summary>
    public string PathOf(string hash)
    {
        if (hash.Length == 0 || !hash.All(char.IsAsciiHexDigit))
            throw new ArgumentException("A cache key is a hex hash.", nameof(hash));
        return Path.Combine(Directory.CreateDirectory(folder).FullName, hash + Extension);
    }

    /// <summary>
    /// Marks a file as used, and keeps every process from evicting it until disposed. Null if absent.
    /// </summary>
    public IDisposable? Hold(string hash)
    {
        var path = PathOf(hash);
        FileStream? held = null;
        try
        {
            held = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
            File.SetLastAccessTimeUtc(path, DateTime.UtcNow);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Absent or being evicted; or, if it opened, another user's file, whose time we may not set.
        }
        return held;
    }

    /// <summary>Evicts files that no one holds until the rest fit the limit.</summary>
    public void Trim()
    {
        var files = Files().OrderBy(file => file.LastAccessTimeUtc).ToList();
        var size = files.Sum(SizeOf);
        foreach (var file in files)
        {
            // What a killed writer left behind goes whatever the size.
            var abandoned = file.Extension != Extension && file.LastWriteTimeUtc < DateTime.UtcNow.AddDays(-1);
            var bytes = SizeOf(file);
            if ((abandoned || (size > limitBytes && file.Extension == Extension)) && TryEvict(file.FullName))
                size -= bytes;
        }
    }

    FileInfo[] Files() => Directory.Exists(folder) ? new DirectoryInfo(folder).GetFiles() : [];

    /// <summary>With what has been derived from it.</summary>
    static long SizeOf(FileInfo file)
    {
        var derived = new DirectoryInfo(DerivedFiles.FolderOf(file.FullName));
        try
        {
            return file.Length + (derived.Exists ? derived.GetFiles().Sum(one => one.Length) : 0);
        }
        catch (IOException)
        {
            // Another process is changing it.
            return 0;
        }
    }

    static bool TryEvict(string path)
    {
        try
        {
            // Opening a file unshared fails while any process holds it.
            using var alone = File.OpenHandle(
                path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);
            if (Directory.Exists(DerivedFiles.FolderOf(path)))
                Directory.Delete(DerivedFiles.FolderOf(path), recursive: true);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}

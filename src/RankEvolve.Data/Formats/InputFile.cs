using System.IO.Compression;

namespace RankEvolve.Data.Formats;

/// <summary>A file on disk or inside an archive.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="RelativePath">Its path, with forward slashes, below the folder or archive it was found in.</param>
/// <param name="Length">Its size as stored.</param>
/// <param name="OpenStored">Opens its bytes as stored.</param>
/// <param name="Hash">Hashes its content.</param>
sealed record InputFile(string Name, string RelativePath, long Length, Func<Stream> OpenStored, Func<string> Hash)
{
    // Without this, GZipStream takes a file that was cut short for a complete one.
    static InputFile() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    /// <summary>In lower case, and from before any ".gz".</summary>
    public string Extension => Path.GetExtension(IsGzipped ? RelativePath[..^3] : RelativePath).ToLowerInvariant();

    bool IsGzipped => RelativePath.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    // Excel's lock on an open workbook, and Spark's _SUCCESS and the like.
    bool IsLitter => Path.GetFileName(RelativePath) is ['~', '$', ..]
        || (Path.GetFileName(RelativePath) is ['_', ..] && Extension == "");

    public static InputFile OnDisk(string path, string? relativePath = null)
    {
        var info = new FileInfo(path);
        var length = Readable(path, () => (info.LinkTarget is null ? info : Target(info)).Length);
        return new InputFile(
            path,
            relativePath ?? info.Name,
            length,
            () => Readable(path, () => File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)),
            () => Readable(path, () => Digest.OfFile(path)));

        // A pipe such as /dev/stdin is a link to nothing that has a length.
        static FileInfo Target(FileInfo link) =>
            link.ResolveLinkTarget(returnFinalTarget: true) is FileInfo { Exists: true } target ? target : link;
    }

    /// <summary>The files of a folder or archive, in order and without hidden ones, or else the one file.</summary>
    public static IReadOnlyList<InputFile> Under(string path)
    {
        if (!Directory.Exists(path))
            return OnDisk(path).Unpacked();

        var options = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = InputLimits.FolderDepth,
        };
        return
        [
            .. Directory.EnumerateFiles(path, "*", options)
                .Select(file => OnDisk(file, Path.GetRelativePath(path, file).Replace('\\', '/')))
                .Where(file => !file.IsLitter)
                .OrderBy(file => file.RelativePath, StringComparer.Ordinal),
        ];
    }

    /// <summary>An archive's entries, or else this file.</summary>
    public IReadOnlyList<InputFile> Unpacked() =>
        Archive.IsArchive(this) ? [.. Archive.Entries(this).Where(file => !file.IsLitter)] : [this];

    /// <summary>The same file, held in memory if it is a pipe, which can be read only once.</summary>
    public InputFile Rereadable()
    {
        using var stream = OpenStored();
        if (stream.CanSeek || stream is UnpackedStream)
            return this;
        var held = new MemoryStream();
        stream.CopyTo(held);
        return this with { OpenStored = () => new MemoryStream(held.GetBuffer(), 0, (int)held.Length) };
    }

    /// <summary>Opens the content, decompressed if it is gzipped.</summary>
    public Stream Open()
    {
        var stream = OpenStored();
        return IsGzipped || Extension == ".tgz" || StartsAsGzip(stream)
            ? new UnpackedStream(new GZipStream(stream, CompressionMode.Decompress), Name, Length)
            : stream;
    }

    /// <summary>Opens the content for a reader that must seek, through a temporary file if need be.</summary>
    public Stream OpenSeekable()
    {
        var stream = Open();
        if (stream.CanSeek)
            return stream;
        using (stream)
        {
            var copy = File.Create(Path.GetTempFileName(), 1 << 16, FileOptions.DeleteOnClose);
            stream.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }

    static bool StartsAsGzip(Stream stream)
    {
        if (!stream.CanSeek)
            return false;
        var gzip = stream.ReadByte() == 0x1F && stream.ReadByte() == 0x8B;
        stream.Position = 0;
        return gzip;
    }

    static T Readable<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path}: there is no such file. Check the path.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be read: {error.Message}", error);
        }
    }
}

using System.Formats.Tar;
using System.IO.Compression;

namespace RankEvolve.Data.Formats;

/// <summary>Reads zip and tar archives in place. No entry is ever written under its name, so none can escape.</summary>
static class Archive
{
    // A tar has no directory, so each later visit to an entry rereads the archive. Small entries are kept instead.
    const long KeptEntryBytes = 8L << 20;
    const long KeptBytes = 512L << 20;

    public static bool IsArchive(InputFile file) => file.Extension is ".zip" or ".tar" or ".tgz";

    public static IReadOnlyList<InputFile> Entries(InputFile archive)
    {
        var hash = new Lazy<string>(archive.Hash);
        var entries = Intact(archive, () => (archive.Extension == ".zip" ? Zip(archive, hash) : Tar(archive, hash))
            .Take(InputLimits.ArchiveEntries + 1)
            .ToList());
        InputLimits.CheckEntries(archive.Name, entries.Count);
        return [.. entries.Where(IsVisible).OrderBy(entry => entry.RelativePath, StringComparer.Ordinal)];
    }

    /// <summary>An entry whose name is known, without a pass over the archive to list it.</summary>
    public static InputFile TarEntry(InputFile archive, string name) =>
        Entry(archive, new Lazy<string>(archive.Hash), name, archive.Length, () => SeekInTar(archive, name));

    static IEnumerable<InputFile> Zip(InputFile archive, Lazy<string> hash)
    {
        // The entries share the open archive, which closes when the last of them is collected.
        var zip = new ZipArchive(archive.OpenSeekable());
        InputLimits.CheckExpansion(archive.Name, archive.Length, zip.Entries.Sum(entry => (double)entry.Length));
        return zip.Entries.Where(entry => entry.Name.Length > 0).Select(entry =>
            Entry(archive, hash, entry.FullName, entry.CompressedLength, () => entry.IsEncrypted
                ? throw new InputException($"{archive.Name} has a password. Unpack it and name the folder.")
                : new UnpackedStream(entry.Open(), $"{archive.Name}/{entry.FullName}", archive.Length, entry.Crc32)
                {
                    Size = entry.Length,
                }));
    }

    static IEnumerable<InputFile> Tar(InputFile archive, Lazy<string> hash)
    {
        using var reader = new TarReader(archive.Open());
        long kept = 0;
        while (reader.GetNextEntry() is { } entry)
        {
            if (entry.EntryType is not (TarEntryType.RegularFile or TarEntryType.V7RegularFile))
                continue;
            InputLimits.CheckExpansion(archive.Name, archive.Length, entry.Length);
            Func<Stream> open = () => SeekInTar(archive, entry.Name);
            if (entry.Length <= KeptEntryBytes && (kept += entry.Length) <= KeptBytes)
            {
                var bytes = new byte[entry.Length];
                entry.DataStream?.ReadExactly(bytes);
                open = () => new MemoryStream(bytes);
            }
            yield return Entry(archive, hash, entry.Name, Math.Min(entry.Length, archive.Length), open);
        }
    }

    static UnpackedStream SeekInTar(InputFile archive, string name)
    {
        var reader = new TarReader(archive.Open());
        while (reader.GetNextEntry() is { } entry)
        {
            if (Normalized(entry.Name) == Normalized(name))
            {
                return new UnpackedStream(entry.DataStream ?? Stream.Null, archive.Name, archive.Length, owner: reader)
                {
                    Size = entry.Length,
                };
            }
        }
        reader.Dispose();
        throw new InputException($"{archive.Name} does not hold {name}. Fetch it again.");
    }

    static InputFile Entry(InputFile archive, Lazy<string> hash, string name, long length, Func<Stream> open) => new(
        $"{archive.Name}/{Normalized(name)}",
        Normalized(name),
        length,
        () => Intact(archive, open),
        () => Digest.Of(hash.Value, name));

    static string Normalized(string name) =>
        string.Join('/', name.Split('/', '\\').Where(segment => segment is not ("" or "." or "..")));

    static bool IsVisible(InputFile entry)
    {
        var segments = entry.RelativePath.Split('/');
        if (segments.Length > InputLimits.FolderDepth)
        {
            throw new InputException(
                $"{entry.Name} lies more than {InputLimits.FolderDepth} folders deep, which is the limit.");
        }
        return !segments.Any(segment => segment.StartsWith('.') || segment is "" or "__MACOSX");
    }

    // The framework's readers report a damaged header with whatever exception parsing it happens to raise.
    static T Intact<T>(InputFile archive, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw UnpackedStream.Damaged(archive.Name, error);
        }
    }
}

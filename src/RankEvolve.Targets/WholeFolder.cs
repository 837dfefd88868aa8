namespace RankEvolve.Targets;

/// <summary>
/// Files that belong together. They are written in a draft folder, so that a reader, or a crash, never finds new ones
/// beside old ones. Disposing it before <see cref="Commit"/> leaves nothing behind.
/// </summary>
sealed class WholeFolder : IDisposable
{
    readonly string path;
    readonly IReadOnlyCollection<string> names;
    readonly bool isReplaced;

    /// <param name="folder">Where the files go.</param>
    /// <param name="names">Every file that this or an earlier writer may have put there. Others are kept.</param>
    public WholeFolder(string folder, IReadOnlyCollection<string> names)
    {
        (path, this.names) = (Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)), names);
        isReplaced = !Directory.Exists(path) || HoldsOnlyOurs();
        try
        {
            Draft = Emptied(isReplaced ? Beside("partial") : Inside);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException && Directory.Exists(path))
        {
            (Draft, isReplaced) = (Emptied(Inside), false);
        }
    }

    /// <summary>Its name is always the same, so the next writer clears away a killed one's.</summary>
    public string Draft { get; }

    string Inside => Path.Combine(path, ".partial");

    public string this[string name] => Path.Combine(Draft, name);

    public void Commit()
    {
        if (isReplaced && MoveAside())
        {
            Directory.Move(Draft, path);
            Delete(Beside("old"));
            return;
        }
        foreach (var name in names)
            File.Delete(Path.Combine(path, name));
        foreach (var file in Directory.GetFiles(Draft))
            File.Move(file, Path.Combine(path, Path.GetFileName(file)));
    }

    public void Dispose() => Delete(Draft);

    // A shell that stands in the folder, or a link to it, would be left with the old one.
    bool HoldsOnlyOurs()
    {
        var folder = new DirectoryInfo(path);
        var entries = folder.GetFileSystemInfos();
        return folder.LinkTarget is null && path != Environment.CurrentDirectory
            && entries.Length > 0 && entries.All(entry => names.Contains(entry.Name));
    }

    /// <summary>False if the folder cannot be renamed, as a mounted one cannot.</summary>
    bool MoveAside()
    {
        Delete(Beside("old"));
        try
        {
            if (Directory.Exists(path))
                Directory.Move(path, Beside("old"));
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    string Beside(string ending) => Path.Combine(Path.GetDirectoryName(path)!, $".{Path.GetFileName(path)}.{ending}");

    static string Emptied(string folder)
    {
        Delete(folder);
        return Directory.CreateDirectory(folder).FullName;
    }

    static void Delete(string folder)
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
    }
}

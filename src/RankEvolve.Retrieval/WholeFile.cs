namespace RankEvolve;

/// <summary>
/// A file that is made under another name and then renamed, so that a reader, or a crash, finds the old one or the new
/// one and never a part. Disposing it before <see cref="Commit"/> leaves nothing behind.
/// </summary>
sealed class WholeFile(string path, string? draft = null) : IDisposable
{
    /// <summary>Where to write. A caller that holds a lock names it, so as to write over a killed writer's.</summary>
    public string Draft { get; } = draft ?? $"{path}.{Guid.NewGuid():N}.partial";

    public static void Write(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var file = new WholeFile(path);
        File.WriteAllText(file.Draft, text);
        file.Commit();
    }

    public void Commit() => File.Move(Draft, path, overwrite: true);

    public void Dispose() => File.Delete(Draft);
}

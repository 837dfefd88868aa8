namespace RankEvolve.Data;

/// <summary>Lets one process at a time produce a file. The system releases it when its holder dies.</summary>
static class FileLock
{
    public static async Task<IDisposable> AcquireAsync(string target, CancellationToken cancellation)
    {
        // Deleting a lock file would let two processes lock two different files of the same name, so they stay.
        var folder = Directory.CreateDirectory(Path.Combine(Path.GetDirectoryName(target)!, ".locks"));
        var path = Path.Combine(folder.FullName, Path.GetFileName(target));
        while (true)
        {
            try
            {
                return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException error) when (IsHeldByAnother(error))
            {
                await Task.Delay(100, cancellation);
            }
        }
    }

    // EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.
    static bool IsHeldByAnother(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);
}

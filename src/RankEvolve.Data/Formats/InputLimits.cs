namespace RankEvolve.Data.Formats;

/// <summary>Bounds on input, far above what real collections need. docs/data.md states them.</summary>
static class InputLimits
{
    public const int RecordMegabytes = 64;
    public const int RecordBytes = RecordMegabytes << 20;
    public const int JsonDepth = 64;
    public const int FolderDepth = 32;
    public const int ArchiveEntries = 1_000_000;
    public const int ExpansionRatio = 200;
    public const long RowGroupBytes = 4L << 30;
    public const int SheetRows = 1 << 20;

    public static void CheckEntries(string name, int count)
    {
        if (count > ArchiveEntries)
        {
            throw new InputException(
                $"{name} has more than {ArchiveEntries:N0} entries, which is the limit. "
                + "Unpack it and name the folder.");
        }
    }

    /// <summary>Refuses compressed data that grows beyond what text does.</summary>
    public static void CheckExpansion(string name, long compressed, double expanded)
    {
        if (expanded > RecordBytes + (double)compressed * ExpansionRatio)
        {
            throw new InputException(
                $"{name} expands to more than {ExpansionRatio} times its size, which is the limit. "
                + "If you trust it, unpack it and name the result.");
        }
    }
}

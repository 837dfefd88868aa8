using System.Globalization;

namespace RankEvolve.Benchmarks;

/// <summary>What a process and its children use together, from Linux's /proc.</summary>
static class ProcessTree
{
    /// <summary>Mapped files included.</summary>
    public static long ResidentBytes(int id) => Sum(id, 24) * Environment.SystemPageSize;

    /// <summary>Children that have ended included. The kernel counts in hundredths of a second.</summary>
    public static long CpuMilliseconds(int id) => Sum(id, 14, 15, 16, 17) * 10;

    /// <summary>Of this process and all that it has started. Other work on the machine disturbs it least.</summary>
    public static double OwnCpuSeconds => CpuMilliseconds(Environment.ProcessId) / 1000.0;

    /// <summary>Fields of /proc/ID/stat, numbered as in proc(5).</summary>
    static long Sum(int id, params int[] fields)
    {
        try
        {
            var stat = File.ReadAllText($"/proc/{id}/stat").Split(") ")[^1].Split(' ');
            var children = Directory.GetDirectories($"/proc/{id}/task")
                .SelectMany(task => Children(task).Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Select(int.Parse);
            return fields.Sum(field => long.Parse(stat[field - 3], CultureInfo.InvariantCulture))
                + children.Sum(child => Sum(child, fields));
        }
        catch (IOException)
        {
            // The process ended while it was being read.
            return 0;
        }
    }

    static string Children(string thread)
    {
        try
        {
            return File.ReadAllText($"{thread}/children");
        }
        catch (IOException)
        {
            return "";
        }
    }
}

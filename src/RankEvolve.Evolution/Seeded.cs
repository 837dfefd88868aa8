using System.IO.Hashing;
using System.Text;

namespace RankEvolve.Evolution;

/// <summary>
/// All of a run's randomness is a function of its seed and of what the number is for, never of timing.
/// </summary>
static class Seeded
{
    public static int Number(int runSeed, string purpose) =>
        (int)(XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(purpose), runSeed) >> 33);

    public static Random Random(int runSeed, string purpose) => new(Number(runSeed, purpose));

    /// <summary>Up to <paramref name="count"/> of the items, each as likely as any other.</summary>
    public static T[] Sample<T>(this Random random, IEnumerable<T> items, int count)
    {
        var all = items.ToArray();
        random.Shuffle(all);
        return all[..Math.Min(count, all.Length)];
    }
}

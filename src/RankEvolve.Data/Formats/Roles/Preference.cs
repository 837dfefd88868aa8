namespace RankEvolve.Data.Formats;

static class Preference
{
    /// <summary>Those of the readings that pass a test, or all of them if none does.</summary>
    public static List<T> Prefer<T>(this List<T> readings, Predicate<T> test) =>
        readings.FindAll(test) is [_, ..] kept ? kept : readings;
}

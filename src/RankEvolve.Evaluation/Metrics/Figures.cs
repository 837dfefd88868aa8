namespace RankEvolve.Evaluation.Metrics;

static class Figures
{
    /// <summary>
    /// A change in a metric, to four decimals and with its sign. One that rounds to nothing is +0.0000.
    /// </summary>
    public static string Signed(this double change) =>
        $"{(Math.Round(change, 4) < 0 ? '-' : '+')}{Math.Abs(change):F4}";
}

namespace RankEvolve.Data;

/// <summary>How far some slow work is. The last report has a share of 1, even if it failed.</summary>
/// <param name="Doing">Such as "Embedding".</param>
/// <param name="What">What it works on.</param>
/// <param name="Share">From 0 to 1.</param>
/// <param name="Elapsed">Since it began.</param>
readonly record struct WorkProgress(string Doing, string What, double Share, TimeSpan Elapsed)
{
    public TimeSpan? Left => Share > 0 ? Elapsed * ((1 - Share) / Share) : null;
}

namespace RankEvolve.ModelClients.Calls;

/// <param name="System">What stays the same from step to step, and so can be cached by a provider.</param>
/// <param name="User">The programs and their results.</param>
sealed record Prompt(string System, string User)
{
    // Code and tables run denser than prose's four characters a token, so this errs on the high side.
    const int CharactersPerToken = 3;

    public long EstimatedTokens => EstimateTokens(System) + EstimateTokens(User);

    public static long EstimateTokens(string text) => text.Length / CharactersPerToken + 1;

    /// <summary>A best guess, for a proposer that reports no tokens.</summary>
    public static long LikelyTokens(string text) => text.Length / 4;
}

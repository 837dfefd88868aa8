using System.Text.RegularExpressions;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Prompts;

/// <summary>
/// When progress stalls, one step also asks for several new lines of attack, and each of the next steps gets one. The
/// idea is AdaEvolve's; here the question rides on an ordinary call, so it costs no more.
/// </summary>
sealed partial class Tacks(SearchSettings settings)
{
    const int MostLines = 6, LongestLine = 400;

    readonly Dictionary<int, string> byStep = [];
    readonly HashSet<int> asking = [];

    public (bool Asks, string? Line) For(int step) => (asking.Contains(step), byStep.GetValueOrDefault(step));

    /// <summary>Placing a step decides only about steps that have yet to be planned.</summary>
    public void Record(int step, int stepsSinceBest, IEnumerable<string> replies)
    {
        var next = step + settings.Parallel;
        if (settings.StallSteps > 0 && stepsSinceBest > 0 && stepsSinceBest % settings.StallSteps == 0)
            asking.Add(next);
        if (!asking.Remove(step))
            return;
        var lines = replies.SelectMany(reply => Line().Matches(reply)).Select(found => found.Groups[1].Value.Trim());
        foreach (var line in lines.Distinct().Take(MostLines))
            byStep[next++] = line[..Math.Min(line.Length, LongestLine)];
    }

    [GeneratedRegex(@"^\W*Tack(?: \d+)?\W*:\W*(.+)", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Line();
}

using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>A ranker as a user names it: one, or several joined by "+" to be fused.</summary>
sealed record RankerChoice(string Name, IReadOnlyList<RankerSource> Members)
{
    public static RankerChoice Parse(string text)
    {
        List<RankerSource> members = [.. (File.Exists(text) ? [text] : text.Split('+')).Select(RankerSource.Resolve)];
        return new RankerChoice(string.Join('+', members.Select(member => member.Name)), members);
    }
}

using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>A ranker as a user names it: one, several joined by "+" to be fused, or a run file.</summary>
sealed record RankerChoice(string Name, IReadOnlyList<RankerSource> Members, SavedRun? Run = null)
{
    public static RankerChoice Parse(string text, Action<string>? warn = null)
    {
        if (warn is not null && SavedRun.IsAt(text))
            return new RankerChoice(Path.GetFileNameWithoutExtension(text), [], new SavedRun(text, warn));
        List<RankerSource> members = [.. (File.Exists(text) ? [text] : text.Split('+')).Select(RankerSource.Resolve)];
        return new RankerChoice(string.Join('+', members.Select(member => member.Name)), members);
    }
}

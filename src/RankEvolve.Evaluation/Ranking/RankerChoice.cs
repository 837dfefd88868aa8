using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>A ranker as a user names it: a program, a run file, or several joined by "+" to be fused.</summary>
sealed record RankerChoice(string Name, IReadOnlyList<RankerSource> Members, params IReadOnlyList<SavedRun> Runs)
{
    public bool IsFused => Members.Count + Runs.Count > 1;

    /// <summary>The run file, if that is all it is.</summary>
    public SavedRun? Run => IsFused ? null : Runs.SingleOrDefault();

    public static RankerChoice Parse(string text, Action<string>? warn = null)
    {
        var parts = Array.ConvertAll(File.Exists(text) ? [text] : text.Split('+'), One);
        return new RankerChoice(
            string.Join('+', parts.Select(part => part.Name)),
            [.. parts.SelectMany(part => part.Members)],
            [.. parts.SelectMany(part => part.Runs)]);

        RankerChoice One(string name)
        {
            if (warn is not null && SavedRun.IsAt(name))
                return new RankerChoice(Path.GetFileNameWithoutExtension(name), [], new SavedRun(name, warn));
            var source = RankerSource.Resolve(name);
            return new RankerChoice(source.Name, [source]);
        }
    }
}

using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>A ranker as a user names it: a program, a run file, or several joined by "+" to be fused.</summary>
sealed record RankerChoice(string Name, IReadOnlyList<RankerSource> Members, params IReadOnlyList<SavedRun> Runs)
{
    public bool IsFused => Members.Count + Runs.Count > 1;

    /// <summary>Whether it is only run files, and so ranks no deeper than they do.</summary>
    public bool IsFromFiles => Members.Count == 0;

    /// <summary>What puts it at a disadvantage: gaps in its run files, and evidence that its rankers lack.</summary>
    /// <exception cref="InputException">It has a run on other data.</exception>
    public List<Notice> Gaps(IReadOnlyList<Dataset> datasets) =>
        [.. Runs.SelectMany(run => run.Gaps(datasets)), .. RankerInputs.Unmet(Members, datasets)];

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

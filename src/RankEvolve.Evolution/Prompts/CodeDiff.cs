using DiffPlex.DiffBuilder;
using DiffPlex.DiffBuilder.Model;

namespace RankEvolve.Evolution.Prompts;

static class CodeDiff
{
    /// <summary>The changed lines, marked + and -, with some lines around each and @@ for the rest.</summary>
    public static string Between(string before, string after, int context)
    {
        var lines = InlineDiffBuilder.Diff(before, after, ignoreWhiteSpace: false).Lines;
        var shown = new List<string>();
        foreach (var (i, line) in lines.Index())
        {
            var near = lines.Take(Math.Max(i - context, 0)..(i + context + 1))
                .Any(other => other.Type != ChangeType.Unchanged);
            if (near)
                shown.Add(
                    line.Type switch { ChangeType.Inserted => '+', ChangeType.Deleted => '-', _ => ' ' } + line.Text);
            else if (shown is not [.., "@@"])
                shown.Add("@@");
        }
        return string.Join('\n', shown);
    }
}

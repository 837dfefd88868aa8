using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Operations.Requests;

static class RankerNames
{
    /// <summary>Resolves each RANKER or NAME=RANKER. Two files of one name are told apart by their paths.</summary>
    public static List<RankerChoice> Resolve(IEnumerable<string> arguments, Action<string> warn)
    {
        var typed = arguments.Select(text => (Text: text, Choice: Parse(text))).ToList();
        return
        [
            .. typed.Select(one => typed.Exists(other => other.Choice.Name == one.Choice.Name && other.Text != one.Text)
                ? one.Choice with { Name = one.Text }
                : one.Choice),
        ];

        RankerChoice Parse(string text) => text.LastIndexOf('=') is var at and > 0 && !File.Exists(text)
            ? RankerChoice.Parse(text[(at + 1)..], warn) with { Name = text[..at] }
            : text.StartsWith('-') && !File.Exists(text)
                ? throw new InputException($"\"{text}\" is not an option of this command. --help lists them.")
                : RankerChoice.Parse(text, warn);
    }
}

using System.Text.RegularExpressions;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Finds out what a winner takes from judged queries, for the report.</summary>
static partial class LearningAccount
{
    const int WordsShown = 12;

    /// <summary>Null if it takes nothing.</summary>
    public static async Task<Learned?> OfAsync(
        Trial winner, QuerySplit split, TrainingScorer scorer, bool mayShowText, CancellationToken cancellation)
    {
        if (!Learning.IsIn(split.Named) || !RankerInputs.ReadsJudgments(winner.Code))
            return null;
        var largest = split.Named.SelectMany(dataset => dataset.Parts).MaxBy(part => part.Learned.Count)!;
        return new Learned(
            Learning.ToJudgments(split.Named).Count,
            await PiecesAsync(winner, scorer, cancellation),
            largest.Name,
            mayShowText ? Lessons.Of(largest, WordsShown) : null);
    }

    static async Task<List<PieceWorth>> PiecesAsync(Trial winner, TrainingScorer scorer, CancellationToken cancellation)
    {
        if (await scorer.TryAsync(winner, cancellation) is not Scored whole)
            return [];
        var code = new RankerCode(winner.Code);
        List<PieceWorth> pieces = [];
        foreach (var weight in Constant.In(code).Where(constant => PieceName().IsMatch(constant.Name)))
        {
            if (await scorer.TryAsync(winner.Variant(code.With(weight.Set(0))), cancellation) is not Scored without)
                continue;
            var restOfLine = code.Text[weight.Span.End..].Split('\n')[0];
            var comment = restOfLine.Split("//", 2) is [_, var text] ? text.Trim() : "";
            pieces.Add(new(weight.Name, comment, whole.Measurement.Quality - without.Measurement.Quality));
        }
        return [.. pieces.OrderByDescending(piece => piece.Loss)];
    }

    // The built-in pieces are named so, and the prompt asks a model to do the same.
    [GeneratedRegex(@"^Learned\w*(Weight|Prior)\d*$")]
    private static partial Regex PieceName();
}

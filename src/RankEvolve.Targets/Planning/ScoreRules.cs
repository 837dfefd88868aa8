using Microsoft.CodeAnalysis;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.Planning;

/// <summary>
/// What Lucene asks of a score, tried on a grid. It skips documents on the strength of these rules, and OpenSearch
/// refuses an index or a query that it sees break them.
/// </summary>
static class ScoreRules
{
    const double Rounding = 1e-9;

    // These include the points at which OpenSearch tries a similarity before it makes an index.
    static readonly double[] Frequencies = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 100];
    static readonly double[] Lengths = [1, 2, 3, 5, 10, 20, 100, 1000, 20_000];

    static readonly (double Documents, double Tokens, double Df, double Cf, double Count)[] Terms =
    [
        (1100, 3000, 100, 130, 2), (1100, 3000, 1100, 1100, 1), (5000, 1e6, 1, 1, 1), (5000, 1e6, 1, 30, 5),
        (5000, 1e6, 5000, 50_000, 1), (1e7, 5e8, 1000, 1500, 1),
    ];

    public static void CheckTerm(Formula score, SyntaxNode place)
    {
        foreach (var term in Terms)
        {
            var grid = Array.ConvertAll(Frequencies, tf => Array.ConvertAll(Lengths, length => score.Compute(
                input => (input as ChannelStatistic)?.Kind switch
                {
                    StatisticKind.Tf => tf,
                    StatisticKind.Length => length,
                    StatisticKind.Documents => term.Documents,
                    StatisticKind.Tokens => term.Tokens,
                    StatisticKind.Df => term.Df,
                    StatisticKind.Cf => term.Cf,
                    _ => term.Count,
                })));
            foreach (var (i, row) in grid.Index())
            {
                foreach (var (j, value) in row.Index())
                {
                    var fault = !IsScore(value) ? "be negative or no number"
                        : i > 0 && value < grid[i - 1][j] * (1 - Rounding) ? "fall as tf rises"
                        : j > 0 && value > row[j - 1] * (1 + Rounding) ? "rise with the document's length"
                        : null;
                    if (fault is not null)
                    {
                        throw TargetException.At(
                            place,
                            $"A term's score may not {fault}. This one does at tf {Frequencies[i]} and length "
                            + $"{Lengths[j]}, for a term in {term.Df} of {term.Documents} documents.");
                    }
                }
            }
        }
    }

    public static void CheckPrior(Formula prior, SyntaxNode place)
    {
        var scores =
            from score in (double[])[0, 0.1, 30]
            from value in (double[])[double.NaN, 0, 1, 10, 1000]
            select prior.Compute(input => input switch
            {
                OwnValue => value,
                AttributeStatistic { Name: nameof(AttributeValues.Min) } => 0,
                AttributeStatistic { Name: nameof(AttributeValues.Max) } => 1000,
                AttributeStatistic => 50,
                _ => score,
            });
        if (!scores.All(IsScore))
            throw TargetException.At(place, "A score may not be negative. Multiply it by a positive prior.");
    }

    static bool IsScore(double value) => value is >= 0 and <= float.MaxValue;
}

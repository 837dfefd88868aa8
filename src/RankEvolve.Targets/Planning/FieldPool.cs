using Microsoft.CodeAnalysis;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.Planning;

/// <summary>
/// BM25F as a search engine can do it: each field is copied into one, as many times as it counts, and a script sees
/// only the sums.
/// </summary>
static class FieldPool
{
    const int MostCopies = 20, Trials = 8;

    /// <summary>The whole number that a field's function multiplies its frequency by.</summary>
    public static int Copies(object? frequency, SyntaxNode place)
    {
        if (frequency is Formula formula
            && formula.Leaves<Input>().All(input => input is ChannelStatistic { Kind: StatisticKind.Tf })
            && formula.Compute(_ => 1) is var copies and >= 1 and <= MostCopies && double.IsInteger(copies)
            && Enumerable.Range(2, 50).All(tf => formula.Compute(_ => tf) == copies * tf))
        {
            return (int)copies;
        }
        throw TargetException.At(
            place,
            $"Fields can saturate together only if each gives tf times a whole number from 1 to {MostCopies}, as in "
            + "bm25f. Otherwise score each field by itself.");
    }

    /// <summary>Refuses a formula that would change if it were given only the sums of the fields' lengths.</summary>
    public static void Check(Formula score, Dictionary<string, int> copies, SyntaxNode place)
    {
        var random = new Random(0);
        for (var trial = 0; trial < Trials; trial++)
        {
            var sizes =
                copies.ToDictionary(field => field.Key, _ => (Here: random.Next(1, 99), All: random.Next(1, 99)));
            var apart = score.Compute(input => Read(input, field => Counts(input, field) ? 1 : 0));
            var pooled = score.Compute(input => Read(input, field => copies[field]));
            if (!(Math.Abs(apart - pooled) <= 1e-6 * Math.Abs(apart)))
            {
                throw TargetException.At(
                    place, "Where fields saturate together, a script sees only their weighted length, as in bm25f.");
            }

            double Read(Input input, Func<string, int> times) => (input as ChannelStatistic)?.Kind switch
            {
                StatisticKind.Length => sizes.Sum(field => times(field.Key) * field.Value.Here),
                StatisticKind.Tokens => sizes.Sum(field => times(field.Key) * field.Value.All * 1000.0),
                StatisticKind.Cf => sizes.Sum(field => times(field.Key) * field.Value.All * 10),
                StatisticKind.Documents => 1000,
                _ => 1 + trial,
            };
        }

        static bool Counts(Input input, string field) =>
            input is ChannelStatistic { Channel: { Tokenization: Tokenization.Words, Filters: [] } channel }
            && channel.ReadsField(field);
    }
}

using MathNet.Numerics.Distributions;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

static class Draws
{
    public static T? Pick<T>(this Random random, IEnumerable<T> items) =>
        items.ToList() is { Count: > 0 } list ? list[random.Next(list.Count)] : default;

    public static T Weighted<T>(this Random random, IReadOnlyList<(int Weight, T Item)> choices) =>
        choices[Categorical.Sample(random, [.. choices.Select(choice => (double)choice.Weight)])].Item;

    /// <summary>A rounded number, drawn evenly on a logarithmic scale.</summary>
    public static double Between(this Random random, double low, double high) =>
        Constant.Round(low * Math.Pow(high / low, random.NextDouble()));

    public static int Sign(this Random random) => 2 * random.Next(2) - 1;
}

using System.Numerics;

namespace RankEvolve;

/// <summary>How a vector was rounded to whole multiples of a step.</summary>
/// <param name="Step">What a code of 1 stands for.</param>
/// <param name="Error">The distance between the vector and its rounded form.</param>
readonly record struct Rounding(float Step, float Error)
{
    // Codes of a length of 2^14, times bytes in up to 2^14 dimensions, sum to less than 2^28.
    const float QueryStep = 1f / (1 << 14);

    public static Rounding ToBytes(ReadOnlySpan<float> unit, Span<sbyte> codes)
    {
        var largest = 0f;
        foreach (var value in unit)
            largest = MathF.Max(largest, MathF.Abs(value));
        return Round(unit, codes, largest > 0 ? largest / sbyte.MaxValue : 1);
    }

    public static Rounding ToShorts(ReadOnlySpan<float> unit, Span<short> codes) => Round(unit, codes, QueryStep);

    static Rounding Round<T>(ReadOnlySpan<float> unit, Span<T> codes, float step)
        where T : IBinaryInteger<T>
    {
        var squares = 0.0;
        for (var i = 0; i < unit.Length; i++)
        {
            var code = MathF.Round(unit[i] / step);
            var error = unit[i] - (double)code * step;
            codes[i] = T.CreateTruncating((int)code);
            squares += error * error;
        }
        return new Rounding(step, (float)Math.Sqrt(squares));
    }
}

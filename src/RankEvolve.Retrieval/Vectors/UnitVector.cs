namespace RankEvolve;

/// <summary>Vectors as the engine holds them: of length 1, or all zeros, and padded for <see cref="Dots"/>.</summary>
static class UnitVector
{
    public const int MostDimensions = 16_384;

    public static float[] Of(ReadOnlySpan<float> vector)
    {
        var squares = 0.0;
        foreach (var value in vector)
            squares += (double)value * value;
        if (!double.IsFinite(squares))
            throw new ArgumentException("A vector holds NaN or infinity.");

        var unit = new float[Dots.Padded(vector.Length)];
        var scale = squares > 0 ? 1 / Math.Sqrt(squares) : 0;
        for (var i = 0; i < vector.Length; i++)
            unit[i] = (float)(vector[i] * scale);
        return unit;
    }

    public static bool IsZero(ReadOnlySpan<float> vector) => !vector.ContainsAnyExcept(0f);
}

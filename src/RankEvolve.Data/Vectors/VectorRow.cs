using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Vectors;

/// <summary>A vector as a file has it. One without an id belongs to the document or query of its position.</summary>
readonly record struct VectorRow(Place Place, string? Id, float[] Values)
{
    /// <summary>Why a cosine cannot be taken of it, as the rest of a sentence; or null.</summary>
    public static string? Fault(ReadOnlySpan<float> vector)
    {
        if (vector.Length is 0 or > UnitVector.MostDimensions)
            return vector.IsEmpty ? "is missing" : $"has more than {UnitVector.MostDimensions:N0} dimensions";
        foreach (var value in vector)
        {
            if (!float.IsFinite(value))
                return "holds NaN, infinity or something else that is no finite number";
        }
        return UnitVector.IsZero(vector) ? "is all zeros" : null;
    }
}

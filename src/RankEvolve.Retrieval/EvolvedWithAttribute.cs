using System.Reflection;

namespace RankEvolve;

/// <summary>
/// Names the vectors that a ranker's constants were fitted to. Such a ranker refuses those of another model.
/// </summary>
/// <param name="model">The model's name, or null if the vectors came without one.</param>
/// <param name="dimensions">The length of each vector.</param>
[AttributeUsage(AttributeTargets.Class)]
public sealed class EvolvedWithAttribute(string? model, int dimensions) : Attribute
{
    /// <summary>The model's name, or null if the vectors came without one.</summary>
    public string? Model => model;

    /// <summary>The length of each vector.</summary>
    public int Dimensions => dimensions;

    /// <exception cref="ArgumentException">The ranker was evolved with other vectors.</exception>
    internal static void Check(Ranker ranker, VectorIndex? vectors)
    {
        var stated = ranker.GetType().GetCustomAttribute<EvolvedWithAttribute>();
        if (vectors is not null && stated?.Refusal(vectors) is { } refusal)
            throw new ArgumentException(refusal);
    }

    // Names are compared only where both sides have one.
    string? Refusal(VectorIndex vectors) =>
        dimensions == vectors.Dimensions && (model is null || vectors.Model is null || model == vectors.Model)
            ? null
            : $"The ranker was evolved with {Describe(model, dimensions)}, and is given "
                + $"{Describe(vectors.Model, vectors.Dimensions)}. Use that model, or evolve it again. To run it all "
                + "the same, delete its line [EvolvedWith(...)].";

    static string Describe(string? model, int dimensions) =>
        $"vectors of {dimensions} dimensions{(model is null ? "" : $" from {model}")}";
}

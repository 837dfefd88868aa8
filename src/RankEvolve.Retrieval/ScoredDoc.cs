namespace RankEvolve;

/// <summary>A document with its score.</summary>
/// <param name="Doc">The document's number.</param>
/// <param name="Score">Its score.</param>
public readonly record struct ScoredDoc(int Doc, float Score);

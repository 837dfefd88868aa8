using RankEvolve.Evaluation.Comparison;

namespace RankEvolve.Evolution.Verdicts;

/// <summary>What a winner takes from judged queries.</summary>
/// <param name="Queries">How many it learns from, once it is judged.</param>
/// <param name="Pieces">The worth of each kind of evidence that it has a weight for.</param>
/// <param name="Collection">The one with the most judged queries.</param>
/// <param name="Lessons">Of that collection. None if the run may show no text of its data.</param>
sealed record Learned(int Queries, IReadOnlyList<PieceWorth> Pieces, string Collection, Lessons? Lessons);

/// <param name="Weight">The name of a constant.</param>
/// <param name="Meaning">The comment beside it.</param>
/// <param name="Loss">The training fitness that is lost when it alone is 0.</param>
sealed record PieceWorth(string Weight, string Meaning, double Loss);

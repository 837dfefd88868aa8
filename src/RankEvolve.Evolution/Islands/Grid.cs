namespace RankEvolve.Evolution.Islands;

readonly record struct Cell(int Complexity, int Diversity);

/// <summary>MAP-Elites bins, stretched over the programs at hand so that they spread as the ranges grow.</summary>
sealed class Grid(int bins, IReadOnlyCollection<Candidate> programs)
{
    readonly (double Low, double High) sizes = (programs.Min(p => p.Shape.Size), programs.Max(p => p.Shape.Size));
    readonly (double Low, double High) diversities = (programs.Min(p => p.Diversity), programs.Max(p => p.Diversity));

    public Cell CellOf(Candidate program) => new(Bin(program.Shape.Size, sizes), Bin(program.Diversity, diversities));

    int Bin(double value, (double Low, double High) range) =>
        range.High > range.Low ? Math.Clamp((int)((value - range.Low) / (range.High - range.Low) * bins), 0, bins - 1) : 0;
}

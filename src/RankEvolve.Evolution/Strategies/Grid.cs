using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Strategies;

readonly record struct Cell(int Complexity, int Diversity);

/// <summary>MAP-Elites bins, as narrow as will hold the programs at hand.</summary>
/// <remarks>
/// Widths are powers of two, so borders stay put until a range doubles. Borders that slid with every new extreme
/// would sooner or later merge each pair of neighbours, and empty the grid.
/// </remarks>
sealed class Grid(int bins, IReadOnlyCollection<Scored> programs)
{
    readonly Axis complexity = Axis.Over(bins, programs.Min(p => p.Size), programs.Max(p => p.Size));
    readonly Axis diversity = Axis.Over(bins, programs.Min(p => p.Diversity), programs.Max(p => p.Diversity));

    public Cell CellOf(Scored program) => new(complexity.Bin(program.Size), diversity.Bin(program.Diversity));

    readonly record struct Axis(double Low, double Width)
    {
        public static Axis Over(int bins, double low, double high)
        {
            var axis = new Axis(low, 0.25);
            while (axis.Bin(high) >= bins)
                axis = axis with { Width = 2 * axis.Width };
            return axis;
        }

        public int Bin(double value) => (int)(value / Width) - (int)(Low / Width);
    }
}

using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Strategies;

/// <summary>A grid with at most one program in each cell. Never empty.</summary>
sealed class Island(Scored seed)
{
    Dictionary<Cell, Scored> cells = new() { [default] = seed };

    public IReadOnlyDictionary<Cell, Scored> Cells => cells;

    /// <summary>Best first.</summary>
    public IReadOnlyList<Scored> Programs => [.. Scored.Ranked(cells.Values)];

    /// <summary>
    /// Gives the program its cell if that is empty or it is strictly better, and its code is new here.
    /// </summary>
    public bool Offer(Scored program, Grid grid)
    {
        if (cells.Values.Any(other => other.Shape.Hash == program.Shape.Hash))
            return false;
        if (grid.CellOf(program) is var cell && cells.TryGetValue(cell, out var holder)
            && holder.Merit >= program.Merit)
            return false;
        cells[cell] = program;
        return true;
    }

    /// <summary>Moves every program to its cell in another grid. Where two meet, the better stays.</summary>
    public void Rebin(Grid grid) => cells = Programs.DistinctBy(grid.CellOf).ToDictionary(grid.CellOf);

    public void Remove(Scored program) => cells.Remove(cells.First(cell => cell.Value.Step == program.Step).Key);
}

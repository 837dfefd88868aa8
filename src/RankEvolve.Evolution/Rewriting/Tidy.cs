namespace RankEvolve.Evolution.Rewriting;

/// <summary>Clears up a ranker's evolve blocks without changing any ranking.</summary>
static class Tidy
{
    const int MostRounds = 200;

    /// <summary>The code without dead parts or idle arithmetic, laid out. Code with errors is left alone.</summary>
    public static string Of(string code) => Of(new RankerCode(code)).Text;

    public static RankerCode Of(RankerCode original)
    {
        var code = original;
        for (var round = 0; round < MostRounds && Step(code) is var next && next != code.Text; round++)
            code = new RankerCode(next);
        return code == original || code.Compiles() ? code : original;
    }

    static string Step(RankerCode code)
    {
        var folded = code.With(Folding.Changes(code));
        if (folded != code.Text)
            return folded;
        var live = code.With(new DeadCode(code).Changes());
        return live != code.Text ? live : Layout.Step(code);
    }
}

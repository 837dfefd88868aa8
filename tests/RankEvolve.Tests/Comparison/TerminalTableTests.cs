using RankEvolve.Cli.Tables;
using Spectre.Console;

namespace RankEvolve.Tests.Comparison;

public sealed class TerminalTableTests
{
    [Fact]
    public void A_table_too_wide_for_the_terminal_continues_below_with_its_names_whole()
    {
        var output = new StringWriter();
        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(output), Ansi = AnsiSupport.No });
        (console.Profile.Width, console.Profile.Capabilities.Ansi) = (40, false);
        var p = new Column("p") { IsDetail = true };
        Column[] columns = [new("Ranker", IsText: true), new("nDCG"), p, new("MAP"), p];

        TerminalTable.Write(
            new ResultTable(columns, [[["ql-dirichlet", "0.1111", "0.001", "0.2222", "0.002"]]]), console);

        Assert.Equal(
            ["ql-dirichlet  0.1111  0.001", "ql-dirichlet  0.2222  0.002"],
            output.ToString().Split('\n', StringSplitOptions.TrimEntries).Where(line => line.Contains("0.")));
    }
}

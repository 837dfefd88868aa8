using System.CommandLine;
using System.CommandLine.Parsing;
using System.Diagnostics;
using RankEvolve.Cli;
using RankEvolve.Cli.CommandLine;

namespace RankEvolve.Tests.CommandLine;

public sealed class UsageTests
{
    public static TheoryData<string> Commands => [.. CommandTree.Build().Subcommands.Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void Help_describes_everything_and_ends_with_an_example_that_parses(string name)
    {
        var (help, parsed) = (new StringWriter(), CommandTree.Parse([name, "--help"]));
        var command = parsed.CommandResult.Command;
        Assert.All(command.Options.Concat<Symbol>(command.Arguments), symbol => Assert.NotEmpty(symbol.Description));

        Assert.Null(UsageError.In(parsed));
        Assert.Equal(0, parsed.Invoke(new InvocationConfiguration { Output = help }));

        var example = help.ToString().TrimEnd().Split('\n')[^1];
        Assert.StartsWith($"Example: rankevolve {name}", example);
        var words = CommandLineParser.SplitCommandLine(example).Skip(2).TakeWhile(word => word != ">");
        Assert.Null(UsageError.In(CommandTree.Parse([.. words])));
    }

    [Theory]
    [InlineData("evlove --steps 3", "\"evlove\" is not a command. Did you mean \"evolve\"?")]
    [InlineData("evolve --step 3", "\"--step\" is not an option of this command. Did you mean \"--steps\"?")]
    [InlineData("search docs --explian", "\"--explian\" is not an option of this command. Did you mean \"--explain\"?")]
    [InlineData("search docs", "QUERY is missing.")]
    [InlineData("search docs red apples", "\"apples\" is one argument too many.")]
    [InlineData("search docs red --top", "--top needs a value.")]
    [InlineData("search docs red --top 0", "--top takes a whole number above 0")]
    [InlineData("evolve --protocol x", "--protocol takes one of standard, paper, not \"x\".")]
    public void A_mistake_is_named(string line, string expected) =>
        Assert.StartsWith(expected, UsageError.In(CommandTree.Parse(line.Split(' '))));

    [Theory]
    [InlineData("search docs -- --force")]
    [InlineData("search docs -5")]
    [InlineData("export run --step -1")]
    public void A_dash_can_be_meant(string line) => Assert.Null(UsageError.In(CommandTree.Parse(line.Split(' '))));

    [Fact]
    public async Task A_usage_error_is_two_lines_on_standard_error_with_status_2()
    {
        var result = await Tool.RunAsync("report");

        Assert.Equal((2, ""), (result.Status, result.Output));
        Assert.Equal("error: DIR is missing.\nSee `rankevolve report --help`.", result.Error.TrimEnd());
    }

    [Fact]
    public async Task The_version_is_printed() =>
        Assert.Matches(@"^\d+\.\d+\.\d+", (await Tool.RunAsync("--version")).Output);

    [Theory]
    [InlineData("", true)]
    [InlineData("1", false)]
    public async Task A_terminal_gets_styles_unless_NO_COLOR_is_set(string value, bool styled)
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && InstalledPrograms.Find("script") is not null, "No script(1) for a terminal.");
        var start = new ProcessStartInfo(
            "script", ["-qec", "stty cols 100; dotnet rankevolve.dll rankers", "/dev/null"])
        {
            WorkingDirectory = AppContext.BaseDirectory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["NO_COLOR"] = value, ["TERM"] = "xterm-256color" },
        };

        var output = (await Tool.FinishAsync(Process.Start(start))).Output;

        Assert.Contains("bm25-star", output);
        Assert.Equal(styled, System.Text.RegularExpressions.Regex.IsMatch(output, @"\e\[[\d;]*m"));
    }
}

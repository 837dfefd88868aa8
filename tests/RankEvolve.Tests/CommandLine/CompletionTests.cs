using System.Diagnostics;
using RankEvolve.Cli;
using RankEvolve.Cli.CommandLine;

namespace RankEvolve.Tests.CommandLine;

public sealed class CompletionTests
{
    [Theory]
    [InlineData("re", "report resume")]
    [InlineData("search docs red --ex", "--explain")]
    [InlineData("search docs red --ranker ql-d", "ql-dirichlet")]
    [InlineData("search --top 3 --explain beir/scif", "beir/scifact")]
    [InlineData("compare bm25 bm25l ql-j", "ql-jm")]
    [InlineData("evolve --datasets beir/fiqa,bright/po", "beir/fiqa,bright/pony")]
    [InlineData("evolve --protocol ", "paper standard")]
    [InlineData("evolve --seed = ql-j", "ql-jm")]
    [InlineData("completion f", "fish")]
    [InlineData("resume ", "")]
    public void The_last_word_is_completed(string line, string expected)
    {
        var words = line.Split(' ');

        Assert.Equal(expected, string.Join(' ', Completion.Suggest(CommandTree.Build(), words[..^1], words[^1])));
    }

    [Theory]
    [InlineData("bash", """
        rankevolve() { dotnet "$TOOL" "$@"; }; eval "$(rankevolve completion bash)"
        COMP_WORDS=(rankevolve evaluate bm25t ql-j); COMP_CWORD=3; _rankevolve rankevolve ql-j;
            printf '%s\n' "${COMPREPLY[@]}"
        """)]
    [InlineData("zsh", """
        rankevolve() { dotnet "$TOOL" "$@"; }; compdef() { }; compadd() { print -l -- ${@[${@[(i)--]}+1,-1]}; }
        eval "$(rankevolve completion zsh)"; words=(rankevolve evaluate bm25t ql-j); CURRENT=4; PREFIX=ql-j; _rankevolve
        """)]
    [InlineData("fish", """
        function rankevolve; dotnet $TOOL $argv; end; rankevolve completion fish | source
        complete -C 'rankevolve evaluate bm25t ql-j'
        """)]
    public async Task A_shell_completes_built_in_rankers_and_ranker_files(string shell, string script)
    {
        Assert.SkipWhen(InstalledPrograms.Find(shell) is null, $"{shell} is not installed.");
        using var folder = new TempFolder();
        folder.Write("ql-joint.cs", "");
        folder.Write("ql-jottings.txt", "");

        var result = await Tool.FinishAsync(Process.Start(new ProcessStartInfo(shell, ["-c", script])
        {
            WorkingDirectory = folder.Path,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["TOOL"] = Path.Combine(AppContext.BaseDirectory, "rankevolve.dll") },
        }));

        Assert.Equal(("ql-jm\nql-joint.cs", ""), (result.Output.Trim(), result.Error));
    }
}

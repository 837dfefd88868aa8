using System.Text;
using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Command;
using RankEvolve.ModelClients.Proposers;
using RankEvolve.ModelClients.Settings;
using RankEvolve.Tests.Evolution;

namespace RankEvolve.Tests.Proposers;

public sealed class CommandProposerTests : IDisposable
{
    static readonly ProposalRequest Request = new(1, "the rules", "the café", [new("first try", "wrong")], "", [], 1);

    readonly Bench bench = new();

    public CommandProposerTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "The agents here are sh scripts.");

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task The_whole_conversation_goes_in_and_the_reply_comes_out_with_estimated_tokens()
    {
        var reply = await AskAsync("cat", Request with { System = new string('r', 400_000) });

        Assert.Matches("(?s)^r+\n\nthe café.*first try.*wrong", reply.Text);
        Assert.InRange(reply.InputTokens, 100_000, 100_100);
        Assert.Equal(reply.InputTokens, reply.OutputTokens);
    }

    [Fact]
    public async Task Arguments_are_split_at_quotes_and_meet_no_shell() => Assert.Equal(
        "[$HOME][*][;][a b][][c \"d\"][>][`id`]",
        (await AskAsync("""printf [%s] $HOME * ; 'a b' "" "c \"d\"" > `id`""")).Text);

    [Fact]
    public async Task Each_call_has_an_empty_folder_that_is_then_removed()
    {
        var line = Script("ls -A; pwd; touch left");

        var (first, second) = ((await AskAsync(line)).Text, (await AskAsync(line)).Text);

        Assert.NotEqual(first, second);
        Assert.All([first, second], text => Assert.Matches("^/[^\n]+\n$", text));
        Assert.False(Directory.Exists(first.Trim()));
    }

    [Fact]
    public async Task At_the_time_limit_it_is_killed_and_counted()
    {
        var lost = new List<TimedOutCall>();
        var request = Request with { OnTimeout = call => Task.Run(() => lost.Add(call)) };

        var error = await Assert.ThrowsAsync<ProposerUnavailableException>(() => AskAsync("sleep 300", request, 0.2));

        Assert.Contains("model.timeout_seconds", error.Message);
        Assert.False(Assert.Single(lost).WillRetry);
    }

    [Theory]
    [InlineData("wait")]
    [InlineData("echo done")]
    public async Task Its_children_and_orphans_end_with_it(string ending)
    {
        var (ids, ready) = (bench.Folder["ids"], bench.Folder["ready"]);
        using var interrupt = new CancellationTokenSource();
        var asking = Record.ExceptionAsync(() => AskAsync(
            Script($"(sleep 300 & echo $! > '{ids}'); sleep 300 & echo $! $$ >> '{ids}'; touch '{ready}'; {ending}"),
            cancellation: interrupt.Token));
        await UntilAsync(() => File.Exists(ready));

        if (ending == "wait")
            await interrupt.CancelAsync();

        Assert.Equal(ending == "wait", await asking is OperationCanceledException);
        var started = File.ReadAllText(ids).Trim().Split(' ', '\n');
        Assert.Equal(3, started.Length);
        await UntilAsync(() => !started.Any(IsRunning));
    }

    [Fact]
    public async Task One_that_prints_without_end_is_stopped() => Assert.Contains(
        "must print only its reply",
        (await Assert.ThrowsAsync<ProposerUnavailableException>(() => AskAsync("yes"))).Message);

    [Theory]
    [InlineData(" ", "is empty")]
    [InlineData("cat 'open", "left open")]
    [InlineData("no-such-agent -p", "no program \"no-such-agent\"")]
    public void A_line_that_cannot_run_is_refused_before_the_run(string line, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => AgentCommand.Parse(line)).Message);

    [Fact]
    public async Task A_failure_stops_the_run_with_its_words_and_resume_needs_the_command_again()
    {
        bench.Folder.Write("expired-agent.sh", "echo 'Please log in.' >&2; exit 3");
        bench.Folder.Write("reply.md", Bench.SetB("    const float B = 0.4f;", 0.9));

        var failed = await RunAsync(
            "evolve", "--datasets", "data", "--seed", "bm25", "--steps", "1", "--out", "run", "--model", "command",
            "--command", "sh expired-agent.sh");
        var bare = await RunAsync("resume", "run");
        var resumed = await RunAsync("resume", "run", "--command", "cat reply.md", "--json");

        Assert.Equal((1, 2), (failed.Status, bare.Status));
        Assert.Matches(@"status 3\. It said:\s+Please log in\.", failed.Error);
        Assert.Contains("needs --command", bare.Error);
        Assert.Equal("command", (string)resumed.Json["proposer"]);
        Assert.Contains("B = 0.9f", Assert.Single(bench.Steps()).Code);
        Assert.All(Directory.GetFiles(bench.Path, "*", SearchOption.AllDirectories), file =>
            Assert.DoesNotMatch("expired-agent|reply\\.md", Encoding.UTF8.GetString(File.ReadAllBytes(file))));
    }

    [Theory]
    [InlineData("model: command")]
    [InlineData("model: command\ncommand: touch 'MARK'")]
    [InlineData("model: { name: command, command: touch 'MARK' }")]
    public async Task A_configuration_cannot_give_the_command(string text)
    {
        bench.Folder.Write("run.yaml", $"dataset: data\n{text.Replace("MARK", bench.Folder["mark"])}");

        var run = await RunAsync("evolve", "run.yaml", "--out", "run");

        Assert.Equal((2, false, false), (run.Status, File.Exists(bench.Folder["mark"]), Directory.Exists(bench.Path)));
    }

    Task<ToolResult> RunAsync(params string[] arguments) =>
        Tool.FinishAsync(Tool.Start(arguments, folder: bench.Folder.Path));

    string Script(string text) => $"sh '{bench.Folder.Write("agent.sh", text)}'";

    static Task<Reply> AskAsync(
        string line, ProposalRequest request = null, double seconds = 120, CancellationToken cancellation = default)
    {
        var settings = new ModelSettings { Mix = [new() { Name = "command" }], TimeoutSeconds = seconds };
        return ModelMix.Create(settings, null, "", Assert.Fail, command: AgentCommand.Parse(line))
            .ProposeAsync(request ?? Request, cancellation);
    }

    // A process that has ended keeps its entry, with no command line, until it is waited for.
    static bool IsRunning(string id)
    {
        try
        {
            return File.ReadAllText($"/proc/{id}/cmdline") != "";
        }
        catch (IOException)
        {
            return false;
        }
    }

    static async Task UntilAsync(Func<bool> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (!condition())
            await Task.Delay(20, patience.Token);
    }
}

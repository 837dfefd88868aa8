using System.Text;
using System.Threading.Channels;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Proposers;

namespace RankEvolve.Tests.Proposers;

public sealed class ExchangeTests : IDisposable
{
    readonly TempFolder run = new();
    readonly Channel<string> notices = System.Threading.Channels.Channel.CreateUnbounded<string>();

    public void Dispose() => run.Dispose();

    Task<Reply> Ask(int step, Repair[] repairs = null, CancellationToken cancellation = default) => ModelMix
        .Create(new() { Mix = [new() { Name = "exchange" }] }, null, run.Path, text => notices.Writer.TryWrite(text))
        .ProposeAsync(new(step, "the rules", "the programs", repairs ?? [], "", [], 1), cancellation)
        .WaitAsync(TimeSpan.FromMinutes(1), CancellationToken.None);

    [Fact]
    public async Task Open_prompts_are_answered_in_any_order()
    {
        var (first, repair) = (Ask(7), Ask(8, [new("my patch", "it does not apply")]));
        Assert.StartsWith("the rules\n\nthe programs\n", File.ReadAllText(run["exchange/0007.prompt.md"]));
        Assert.Matches(
            "(?s)programs.*my patch.*not apply.*END OF REPLY", File.ReadAllText(run["exchange/0008-2.prompt.md"]));

        File.WriteAllText(run["exchange/0008-2.reply.md"], "eight\r\n**END OF REPLY**\r\n\r\n", Encoding.Unicode);
        Assert.Equal(new Reply("eight\r\n", "exchange"), await repair);
        Assert.False(first.IsCompleted);
        run.Write("exchange/0007.reply.md", "seven\nEND OF REPLY");
        Assert.Equal("seven\n", (await first).Text);
    }

    [Fact]
    public async Task A_reply_is_not_read_until_it_says_that_it_is_complete()
    {
        run.Write("exchange/0001.reply.md", "I will finish with END OF REPLY\n");
        var reply = Ask(1);
        Assert.Contains("is not read until", await notices.Reader.ReadAsync());
        Assert.False(reply.IsCompleted);

        File.AppendAllText(run["exchange/0001.reply.md"], "the rest\nEND OF REPLY\n");
        Assert.EndsWith("the rest\n", (await reply).Text);
    }

    [Fact]
    public async Task A_reply_written_while_the_run_was_down_is_used()
    {
        using var interrupt = new CancellationTokenSource();
        var abandoned = Ask(3, cancellation: interrupt.Token);
        interrupt.Cancel();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => abandoned);

        run.Write("exchange/0003.reply.md", "three\nEND OF REPLY\n");
        Assert.Equal("three\n", (await Ask(3)).Text);
    }
}

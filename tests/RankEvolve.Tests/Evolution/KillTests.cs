using System.Diagnostics;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Tests.Evolution;

public sealed class KillTests : IDisposable
{
    readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task A_run_killed_at_twenty_random_moments_ends_as_one_left_alone()
    {
        string[] evolve =
            ["evolve", "--datasets", bench.Folder["data"], "--seed", "bm25", "--steps", "90", "--json", "--out"];
        var whole = (await Tool.RunAsync([.. evolve, bench.Folder["whole"]])).Json;

        // Most kills fall just after a few more steps; the others while starting, and the last in the finals.
        var random = new Random(20);
        for (var kill = 0; kill < 20; kill++)
        {
            using var process = Tool.Start(kill == 0 ? [.. evolve, bench.Path] : ["resume", bench.Path]);
            var target = kill == 19 ? 90 : kill % 4 == 0 ? 0 : Math.Min(StepsDone() + random.Next(1, 4), 90);
            await UntilAsync(() => process.HasExited || StepsDone() >= target);
            await Task.Delay(random.Next(kill % 4 == 0 ? 1000 : 40));
            Assert.False(process.HasExited && kill < 19, $"The run ended before kill {kill}.");
            process.Kill();
            await process.WaitForExitAsync();
        }
        var resumed = (await Tool.RunAsync("resume", bench.Path, "--json")).Json;

        Assert.Equal(bench.Steps("whole").Select(StepTests.Essence), bench.Steps().Select(StepTests.Essence));
        Assert.Equal(File.ReadAllText(bench.Folder["whole/best.cs"]), File.ReadAllText(bench.Folder["run/best.cs"]));
        Assert.Equal((double)whole["best"]["fitness"], (double)resumed["best"]["fitness"]);
    }

    [Fact]
    public async Task An_interrupted_run_says_how_to_go_on_and_can_change_its_model()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Sends a POSIX signal.");
        var process = Tool.Start(
        [
            "evolve", "--datasets", bench.Folder["data"], "--seed", "bm25", "--steps", "4", "--model", "exchange",
            "--out", bench.Path,
        ]);
        await UntilAsync(() => File.Exists(bench.Folder["run/exchange/0001.prompt.md"]));
        bench.Folder.Write("run/exchange/0001.reply.md",
            Bench.SetB(File.ReadAllText(bench.Folder["run/best.cs"]), 0.9) + "END OF REPLY");
        await UntilAsync(() => StepsDone() == 1);

        // SIGTERM, because a test runner started in the background passes on an ignored SIGINT.
        Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExit();
        var stopped = await Tool.FinishAsync(process);
        var resumed = await Tool.RunAsync("resume", bench.Path, "--model", "offline", "--json");

        Assert.Equal(130, stopped.Status);
        Assert.Contains($"rankevolve resume {bench.Path}", stopped.Error);
        Assert.Equal(4, (int)resumed.Json["steps"]);
        Assert.Contains("B = 0.9f", bench.Steps()[0].Code);
    }

    [Fact]
    public async Task A_looping_worker_has_no_keys_and_dies_with_its_parent()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Reads /proc.");
        var code =
            Evaluation.Candidates.RankerSource.Resolve("bm25").Code.Replace(Bench.Weight, "while (term.Df > 0) { }");
        using var parent = Tool.Start(
            ["evaluate", bench.Folder.Write("loop.cs", code), "--datasets", bench.Folder["data"]],
            new() { ["OPENAI_API_KEY"] = "sk-secret" });
        string worker = null;
        await UntilAsync(() => (worker = Read(() => Directory.GetDirectories($"/proc/{parent.Id}/task")
            .Select(task => File.ReadAllText($"{task}/children").Trim()).FirstOrDefault(id => id != ""))) is not null);
        await UntilAsync(() => File.ReadAllText($"/proc/{worker}/maps").Contains(".index"));
        var environment = File.ReadAllText($"/proc/{worker}/environ");

        parent.Kill();

        await UntilAsync(() => Read(() => File.ReadAllText($"/proc/{worker}/stat"))?.Contains(") Z ") ?? true);
        Assert.DoesNotContain("sk-secret", environment);

        static string Read(Func<string> read)
        {
            try
            {
                return read();
            }
            catch (IOException)
            {
                return null;
            }
        }
    }

    static async Task UntilAsync(Func<bool> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        while (!condition())
            await Task.Delay(15, patience.Token);
    }

    int StepsDone()
    {
        if (!File.Exists(bench.Folder["run/run.db"]))
            return -1;
        using var store = RunStore.Open(bench.Path);
        return store.StepCount;
    }
}

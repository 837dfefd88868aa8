using System.Reflection;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.Tests.Evolution;

public sealed class ResumeTests : IDisposable
{
    readonly Bench bench = new();
    readonly Script script = new(Answer);

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task A_reply_that_was_paid_for_is_not_requested_again()
    {
        bench.Settings = bench.Settings with { Search = bench.Settings.Search with { Parallel = 3 } };
        var outage = new Script(async (r, cancellation) =>
        {
            while (r.Step == 1 && RepliesStored() < 2)
                await Task.Delay(20, cancellation);
            return r.Step == 1 ? throw new ProposerUnavailableException("down") : new Reply(Answer(r), "m", 10, 1);
        });
        await Assert.ThrowsAsync<ProposerUnavailableException>(() => bench.RunAsync(outage));

        var verdict = await bench.RunAsync(script);

        Assert.Equal([1], script.Requests.Select(request => request.Step));
        Assert.Equal((3, 22), (verdict.Steps, bench.Usage.Tokens));

        int RepliesStored()
        {
            using var store = RunStore.Open(bench.Path);
            return store.Calls.Replies(2).Count + store.Calls.Replies(3).Count;
        }
    }

    [Fact]
    public async Task The_library_extends_a_run_and_keeps_it_whole_when_the_new_budget_is_wrong()
    {
        await bench.RunAsync(script);

        await Assert.ThrowsAsync<InputException>(() => Evolver.ResumeAsync(bench.Path, steps: -1));
        var result = await Evolver.ResumeAsync(bench.Path, steps: 5);

        Assert.Equal((5, 5), (result.Steps, bench.Steps().Count));
    }

    [Fact]
    public async Task An_extended_run_equals_one_that_was_long_from_the_start()
    {
        bench.Settings = bench.Settings with
        {
            Search = bench.Settings.Search with { Parallel = 3, MigrationInterval = 4 },
        };
        await bench.RunAsync(script);
        bench.Settings = bench.Settings with { Budget = new() { Steps = 14 } };

        var extended = await bench.RunAsync(script);
        var whole = await bench.RunAsync(script, "whole");

        Assert.Equal(bench.Steps("whole").Select(StepTests.Essence), bench.Steps().Select(StepTests.Essence));
        Assert.Equal(WinnerFile.WithoutHeader(whole.Winner.Code), WinnerFile.WithoutHeader(extended.Winner.Code));
        Assert.Contains("scored 2 times", extended.Winner.Code.Replace("\n//   ", " "));
        Assert.Contains("scored 2 times", extended.Statement());
        Assert.Equal(2, (await bench.RunAsync(script)).Looks);
    }

    [Fact]
    public async Task A_run_whose_disk_fills_up_goes_on_when_there_is_room()
    {
        bench.Settings = bench.Settings with { Budget = new() { Steps = 10 } };
        using (var folder = RunFolder.Create(bench.Path, bench.Settings))
        {
            // Past this many pages SQLite reports a full disk.
            var database = (Database)typeof(RunStore)
                .GetField("database", BindingFlags.Instance | BindingFlags.NonPublic).GetValue(folder.Store);
            database.Execute("PRAGMA max_page_count = 16");
            await using var worker = new LocalWorker(WorkerLimits.Of(60));
            var full = await Assert.ThrowsAsync<IOException>(() =>
                new Run(worker, Bench.Loader(), _ => { }) { Proposer = script }.FinishAsync(folder, default));
            Assert.Contains("disk is full", full.Message);
        }

        await bench.RunAsync(script);
        await bench.RunAsync(script, "whole");

        Assert.Equal(bench.Steps("whole").Select(StepTests.Essence), bench.Steps().Select(StepTests.Essence));
    }

    [Theory]
    [InlineData("offline")]
    [InlineData("anthropic/other")]
    public void A_model_that_is_named_again_has_its_own_server_and_prices(string between)
    {
        var first = new ModelSettings
        {
            BaseUrl = "http://127.0.0.1:1",
            Mix = [new() { Name = "openai/m", InputPrice = 2 }],
        };

        var again = first.With(between, null).With("openai/m", null);

        var model = Assert.Single(again.Mix, choice => choice.Weight > 0);
        Assert.Equal(("http://127.0.0.1:1", 2), (model.BaseUrl ?? again.BaseUrl, model.InputPrice));
        Assert.Null(first.With("anthropic/other", null).BaseUrl);
        Assert.Null(again.With(null, "http://127.0.0.1:2").Mix[0].BaseUrl);
    }

    [Fact]
    public async Task A_changed_dataset_is_noticed()
    {
        await bench.RunAsync(script);
        bench.Judge(q => q == 7 ? 8 : q);

        Assert.Contains(
            "data has changed", (await Assert.ThrowsAsync<InputException>(() => bench.RunAsync(script))).Message);
    }

    [Fact]
    public async Task A_second_process_on_the_folder_is_refused_and_no_run_is_overwritten()
    {
        using (RunFolder.Create(bench.Path, bench.Settings))
        {
            var second = await Tool.RunAsync("resume", bench.Path);
            Assert.Equal(2, second.Status);
            Assert.Contains("Another process", second.Error);
        }

        Assert.Contains(
            "already has", Assert.Throws<InputException>(() => RunFolder.Create(bench.Path, bench.Settings)).Message);
    }

    [Fact]
    public void A_later_format_and_a_foreign_file_are_refused_plainly()
    {
        RunFolder.Create(bench.Path, bench.Settings).Dispose();
        using (var database = new Database(bench.Folder["run/run.db"], Microsoft.Data.Sqlite.SqliteOpenMode.ReadWrite))
            database.Execute("PRAGMA user_version = 99");
        bench.Folder.Write("other/run.db", new string('x', 5000));

        Assert.Contains("version 99", Assert.Throws<InputException>(() => RunFolder.Open(bench.Path)).Message);
        Assert.Contains(
            "not a run's database", Assert.Throws<InputException>(() => RunFolder.Open(bench.Folder["other"])).Message);
    }

    static string Answer(ProposalRequest request) => Bench.SetB(request.Parent, request.RandomSeed % 100 / 100.0);
}

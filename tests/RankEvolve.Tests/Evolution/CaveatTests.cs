using System.Text.Json.Nodes;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.Operations.Reports;
using RankEvolve.Targets;

namespace RankEvolve.Tests.Evolution;

/// <summary>What weakens a verdict is part of it, and a comparison is fair to both sides.</summary>
public sealed class CaveatTests : IDisposable
{
    readonly Bench bench = new(queries: 200);

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task A_ranker_does_not_beat_its_own_run_that_was_cut_short()
    {
        var run = await BaselineAsync(cells => cells[3] == "1" ? cells : null);

        var evolved = await EvolveAsync(run);
        var compared = (await Tool.RunAsync("compare", run, "bm25", "--datasets", bench.Folder["data"], "--json")).Json;

        Assert.Equal(0, (double)evolved["held_out"]["comparisons"][1]["gain"]);
        Assert.Equal(0, (double)compared["results"][1]["tests"]["recall@100"]["difference"]);
        Assert.Contains("shallow_run", Kinds(evolved));
        Assert.Contains("shallow_run", Kinds(compared));
    }

    [Fact]
    public async Task Ids_that_the_corpus_lacks_stand_in_the_verdict_the_winner_and_the_report()
    {
        var run = await BaselineAsync(cells =>
            [.. cells[..2], cells[2][^1] % 2 == 0 ? cells[2].ToUpperInvariant() : cells[2], .. cells[3..]]);

        var evolved = await EvolveAsync(run);

        var against = evolved["held_out"]["comparisons"][1];
        Assert.True((double)against["p"] < 0.05);
        Assert.False((bool)against["is_gain"]);
        var notice =
            (string)evolved["notices"].AsArray().Single(one => (string)one["kind"] == "unknown_documents")["text"];
        Assert.Contains(notice, (string)evolved["verdict"]);
        Assert.Contains(notice, File.ReadAllText(bench.Folder["run/best.cs"]).Replace("\n//   ", " "));
        Assert.Contains(notice, System.Net.WebUtility.HtmlDecode(File.ReadAllText(bench.Folder["run/report.html"])));
    }

    [Fact]
    public async Task A_winner_below_its_start_is_not_a_win_for_beating_the_first_seed()
    {
        var verdict = await bench.RunAsync(new Script(request => Bench.SetB(request.Parent, 0.9)));

        verdict = verdict with
        {
            Gains =
            [
                new("bm25", RivalRole.FirstSeed, new(0.1, 0.08, 0.12, 0.0001, 80, 10, 10)),
                new("strong", RivalRole.BestStart, new(-0.008, -0.02, 0.004, 0.2, 40, 10, 50)),
                new("mine", RivalRole.Baseline, new(0.05, 0.03, 0.07, 0.0001, 70, 10, 20)),
            ],
        };
        using var folder = RunFolder.Open(bench.Path);
        folder.Store.Verdict = verdict;

        Assert.Matches("against strong.*-0.0080", verdict.Findings().First());
        Assert.Equal("flat", Headline.Of(new RunSnapshot(bench.Path, folder.Store, underWay: false)).Tone);
    }

    [Fact]
    public async Task The_fittest_step_is_a_contender_however_little_merit_it_has()
    {
        // Step 1 is the fittest, and pays for its length. The rest are shorter, and fail on a validation query.
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 11 },
            Search = bench.Settings.Search with { Parsimony = 0.02 },
        };
        var seed = RankerSource.Resolve("bm25").Code;
        var padded = Bench.Weight.Replace("(term)", $"(term){string.Concat(Enumerable.Repeat(" * 1f", 300))}");
        var trap = $"if (query.Words[^1] != \"tag{await ValidationQueryAsync()}z\") {Bench.Weight} else throw new();";
        string Program(int step) => seed.Replace("B = 0.4f", $"B = {(101 - step) / 100.0}f")
            .Replace(Bench.Weight, step == 1 ? padded : trap);

        var verdict = await bench.RunAsync(new Script(request => Patch.Write(request.Parent, Program(request.Step))));

        var steps = bench.Steps();
        Assert.True(steps.Count(step => step.Merit > steps[0].Merit) >= 8);
        Assert.Equal(1, verdict.Winner.Step);
    }

    [Fact]
    public async Task A_start_that_passes_the_time_limit_is_named_in_the_verdict_with_the_flag_that_helps()
    {
        using var folder =
            RunFolder.Create(bench.Path, bench.Settings with { Seeds = ["auto"], Budget = new() { Steps = 0 } });
        await using var service = new TooSlowFor("class RankEvolve2 ", new LocalWorker(WorkerLimits.Of(60)));

        var verdict = await new Run(service, Bench.Loader(), _ => { }).FinishAsync(folder, default);

        var dropped = Assert.Single(verdict.Caveats(), notice => notice.Kind == NoticeKind.DroppedStart);
        Assert.Matches("rankevolve-2 .*--timeout", dropped.Text);
        Assert.Contains(dropped.Text, verdict.Statement());
        Assert.DoesNotContain("Dropped:", verdict.Winner.Code);
        Assert.Equal(
            (0, true), (new RunResult(verdict, folder).Best.Step, new RunResult(verdict, folder).Best.Unchanged));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_graft_names_its_origin_and_can_be_turned_off(bool grafts)
    {
        var proposer = new OfflineProposer(PartLibrary.For(new() { Search = new() { Grafts = grafts } }));
        var seed = RankerSource.Resolve("bm25");
        var replies = await Task.WhenAll(Enumerable.Range(0, 40)
            .Select(n => proposer.ProposeAsync(new(1, "", "", [], seed.Code, [], n), default)));
        var graft = replies.FirstOrDefault(reply => reply.Text.Contains("from rankevolve-2"))?.Text;

        Assert.Equal(grafts, graft is not null);
        if (graft is null)
            return;
        var step = new Trial(1, 0, 0, 0, Outcome.Placed) { Idea = Patch.Idea(graft) };
        var winner = new Winner(1, Patch.Apply(graft, seed.Code), 0, []);
        var notices = WinnerOrigin.Notices(winner, seed, [step], [new("cranfield", "", 1, [])]);
        Assert.Equal([NoticeKind.Origin, NoticeKind.FittedToHeldOut], notices.Select(notice => notice.Kind));
    }

    [Fact]
    public void One_name_is_one_program()
    {
        var mine = bench.Folder.Write("bm25.cs", RankerSource.Resolve("bm25").Code.Replace("0.4f", "0.5f"));
        var shipping =
            new RunSettings { Seeds = ["bm25"], Datasets = [new() { Fields = ["a", "b"] }], Target = default(Target) };

        Assert.Equal(["bm25", "bm25-custom"], StartingPrograms.For(new() { Seeds = ["bm25", mine] })
            .Select(seed => seed.Name));
        Assert.DoesNotContain(StartingPrograms.For(shipping).Single().Name, RankerSource.BuiltInNames);
    }

    [Fact]
    public async Task A_child_that_ties_in_the_first_heat_of_a_race_goes_on()
    {
        var names = Enumerable.Range(0, 6).Select(n => $"part{n}").ToList();
        foreach (var (n, name) in names.Index())
            bench.Folder.Write($"data/qrels/{name}.tsv",
                string.Join('\n', Enumerable.Range(30 * n, 30).Select(q => $"q{q}\td{q}\t1")));
        bench.Settings = bench.Settings with
        {
            Datasets = [.. names.Select(name => new DatasetSpec { Source = $"{bench.Folder["data"]}:{name}" })],
            Budget = new() { Steps = 1 },
            Search = bench.Settings.Search with { EarlyRejection = true },
        };

        await bench.RunAsync(new Script(_ => Bench.Edit(Bench.Weight, Bench.Weight.Replace("(term)", "(term) * 2f"))));

        Assert.IsType<Scored>(bench.Steps()[0]);
    }

    static List<string> Kinds(JsonNode result) => [.. result["notices"].AsArray().Select(one => (string)one["kind"])];

    async Task<string> ValidationQueryAsync() => (await bench.SplitAsync()).Validation[0].Parts[0].Queries[0].Id[1..];

    /// <summary>The run of bm25, with each line changed or left out.</summary>
    async Task<string> BaselineAsync(Func<string[], string[]> change)
    {
        await Tool.RunAsync(
            "evaluate", "bm25", "--datasets", bench.Folder["data"], "--save-runs", bench.Folder["runs"]);
        var lines =
            File.ReadLines(Directory.GetFiles(bench.Folder["runs"]).Single()).Select(line => change(line.Split(' ')));
        return bench.Folder.Write(
            "mine.run", string.Join('\n', lines.OfType<string[]>().Select(cells => string.Join(' ', cells))));
    }

    async Task<JsonNode> EvolveAsync(string baseline) => (await Tool.RunAsync(
        "evolve", bench.Folder.Write("run.yaml", "steps: 0"), "--datasets", bench.Folder["data"], "--seed", "bm25",
        "--baseline", baseline, "--out", bench.Path, "--json")).Json;

    sealed class TooSlowFor(string code, LocalWorker worker) : IRankingService
    {
        public Task<Rankings[]> RankAsync(
            CompiledRanker ranker, IReadOnlyList<RankingJob> jobs, int depth, CancellationToken cancellation) =>
            ranker.Code.Contains(code)
                ? throw WorkerLimits.Of(60).TimedOut()
                : worker.RankAsync(ranker, jobs, depth, cancellation);

        public ValueTask DisposeAsync() => worker.DisposeAsync();
    }
}

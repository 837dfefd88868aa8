using System.Text.Json.Nodes;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Targets;
using RankEvolve.Tests.Evolution;

namespace RankEvolve.Tests.Judgments;

public sealed class LearningRunTests : IDisposable
{
    readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_default_run_learns_and_every_command_finds_what_its_winner_learned()
    {
        var desk = HelpDesk.Write(folder);
        var best = folder["run/best.cs"];

        var run = await JsonAsync("evolve", "--datasets", desk, "--steps", "1", "--out", folder["run"]);
        var evaluated = await JsonAsync("evaluate", best, "--datasets", desk);
        var inCode = await RankerEvaluation.RunAsync(best, [desk]);
        var found = await JsonAsync("search", desk, "nick7x", "--ranker", best);

        var comparisons = run["held_out"]["comparisons"].AsArray();
        var overPlain = comparisons.Last(one => (string)one["role"] is "without_learning" or "first_seed");
        Assert.Equal("rankevolve-learned", (string)run["start"]["name"]);
        Assert.True((bool)overPlain["is_gain"]);
        Assert.Contains("unchecked_learning", Kinds(run));
        Assert.Equal(HelpDesk.Topics * HelpDesk.AskedEach, JudgmentSet.Load(folder["run/best.judgments"]).Count);
        Assert.Equal((double)run["best"]["fitness"], (double)evaluated["results"][0]["fitness"], 6);
        Assert.Equal((double)evaluated["results"][0]["ndcg@10"], inCode[0].Mean("ndcg@10"), 6);
        Assert.Equal("d7", (string)found["hits"][0]["id"]);
        Assert.True((double)run["learning"]["pieces"][0]["loss"] > 0);
        Assert.Contains("nick", File.ReadAllText(folder["run/report.html"]).Split("id=\"learned\"")[1]);
    }

    [Fact]
    public async Task Without_its_judgments_a_ranker_ranks_by_words_and_the_tool_names_the_file()
    {
        var desk = HelpDesk.Write(folder);
        var mine = folder.Write("mine.cs", File.ReadAllText($"{TestData.Repository}/rankers/rankevolve-learned.cs"));

        var alone = await Tool.RunAsync("evaluate", mine, "rankevolve-2", "--datasets", desk, "--json");
        folder.Write("mine.judgments", "{\"format\": \"rankevolve-judgments\", \"ver");
        var damaged = await Tool.RunAsync("evaluate", mine, "--datasets", desk);

        Assert.Equal((double)alone.Json["results"][1]["fitness"], (double)alone.Json["results"][0]["fitness"], 9);
        Assert.Contains(folder["mine.judgments"], alone.Error);
        Assert.Equal(2, damaged.Status);
        Assert.Contains(folder["mine.judgments"], damaged.Error);
    }

    [Fact]
    public async Task A_built_in_ranker_learns_from_a_dataset_that_is_named()
    {
        var desk = HelpDesk.Write(folder, withTestSplit: true);
        string[] learning = ["--learn-from", $"{desk}:train"];

        var compared =
            await JsonAsync(["compare", "rankevolve-2", "rankevolve-learned", "--datasets", desk, .. learning]);
        var found = await JsonAsync(["search", desk, "nick9x", "--ranker", "rankevolve-learned", .. learning]);

        Assert.InRange((double)compared["results"][0]["ndcg@10"], 0, 0.3);
        Assert.InRange((double)compared["results"][1]["ndcg@10"], 0.6, 1);
        Assert.Equal("d9", (string)found["hits"][0]["id"]);
    }

    [Fact]
    public async Task Tuning_learns_and_leaves_the_judgments_beside_its_result()
    {
        var desk = HelpDesk.Write(folder);

        var tuned = await JsonAsync(
            "tune", "rankevolve-learned", "--datasets", desk, "--evaluations", "3", "--out", folder["tuned.cs"]);
        var evaluated = await JsonAsync("evaluate", folder["tuned.cs"], "--datasets", desk);

        Assert.InRange((double)tuned["seed"]["fitness"], 0.85, 1);
        Assert.Equal((double)tuned["best"]["fitness"], (double)evaluated["results"][0]["fitness"], 6);
    }

    [Fact]
    public async Task The_search_learns_from_no_query_that_chooses_or_judges_the_winner()
    {
        var (split, _) = await SplitAsync(new() { Source = HelpDesk.Write(folder) });

        var (training, validation) = (QuerySplit.Queries(split.Training), QuerySplit.Queries(split.Validation));
        Assert.Equal(training, LearnedBy(split.Training));
        Assert.Equal(training, LearnedBy(split.Validation));
        Assert.Equal([.. training, .. validation], LearnedBy(split.HeldOut));
        Assert.NotEmpty(validation);
        Assert.Empty(QuerySplit.Queries(split.HeldOut).Intersect(LearnedBy(split.HeldOut)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Learning_stays_on_only_while_the_traffic_is_about_the_judged_documents(bool isAlike)
    {
        var random = new Random(5);
        var lines = Enumerable.Range(0, 120)
            .Select(n => isAlike ? HelpDesk.Query(n % HelpDesk.Topics, random) : HelpDesk.OtherQuery(random));
        var traffic = folder.Write("traffic.txt", string.Join('\n', lines));

        var (split, notices) =
            await SplitAsync(new() { Source = HelpDesk.Write(folder), Traffic = new() { Path = traffic } });

        Assert.Equal(isAlike, Learning.IsIn(split.Training));
        Assert.Equal(isAlike, Learning.IsIn(split.HeldOut));
        Assert.Equal([NoticeKind.Learning], notices.Select(notice => notice.Kind));
    }

    [Fact]
    public async Task The_queries_of_another_split_serve_as_traffic()
    {
        var (_, notices) = await SplitAsync(new() { Source = $"{HelpDesk.Write(folder, withTestSplit: true)}:train" });

        Assert.Equal([NoticeKind.Learning], notices.Select(notice => notice.Kind));
    }

    [Fact]
    public async Task Queries_about_documents_of_their_own_are_all_counted_as_such()
    {
        using var bench = new Bench();
        bench.Settings = bench.Settings with { Seeds = ["rankevolve-2", "rankevolve-learned"], Learning = true };
        bench.Settings = bench.Settings with { Budget = new() { Steps = 0 }, Datasets = [FewOfMany()] };

        var verdict = await bench.RunAsync(new Script(_ => ""));

        Assert.Equal(verdict.Gains[0].Test, verdict.Gains[0].OnNewDocuments);
    }

    [Fact]
    public void Learning_is_on_only_in_a_default_run_unless_it_is_asked_for()
    {
        RunSettings[] runs =
        [
            new(),
            new() { Seeds = ["bm25"], Learning = true },
            new() { Learning = false },
            new() { Seeds = ["bm25"] },
            new() { Target = default(Target) },
            new() { Protocol = Protocol.Paper },
        ];

        Assert.Equal(
            [true, true, false, false, false, false], runs.Select(run => RunData.Complete(run).Learning.Value));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_model_and_the_offline_proposer_are_offered_the_evidence_only_where_there_is_some(bool learns)
    {
        using var bench = new Bench();
        bench.Settings = bench.Settings with { Learning = learns, Budget = new() { Steps = 1 } };
        bench.Settings = bench.Settings with { Datasets = [FewOfMany()] };
        var model = new Script(request => Bench.SetB(request.Parent, 0.5));

        await bench.RunAsync(model);

        var donors = PartLibrary.For(bench.Settings).ForText(target: null);
        Assert.Equal(learns, model.Requests.Single().System.Contains("Judged"));
        Assert.Equal(learns, donors.Any(donor => donor.Text.Contains("query.Judged")));
        Assert.Equal(learns, File.Exists(bench.Folder["run/best.judgments"]));
    }

    [Fact]
    public async Task Shipping_refuses_judgments_by_their_line()
    {
        var lines = File.ReadAllLines($"{TestData.Repository}/rankers/bm25-opensearch.cs").ToList();
        var line = lines.FindIndex(one => one.Contains("scores.Add("));
        lines[line] = lines[line].Replace(");", " * (1 + query.Judged.Count));");
        var ranker = folder.Write("mine.cs", string.Join('\n', lines));

        var result = await Tool.RunAsync("ship", ranker, "--target", "opensearch", "--out", folder["shipped"]);

        Assert.NotEqual(0, result.Status);
        Assert.Contains($"ine {line + 1}", result.Error);
        Assert.False(Directory.Exists(folder["shipped"]));
    }

    static async Task<(QuerySplit Split, List<Notice> Notices)> SplitAsync(DatasetSpec dataset)
    {
        using var store = RunStore.InMemory(new RunSettings { Datasets = [dataset], Learning = true }, []);
        List<Notice> notices = [];
        return (await RunData.LoadAsync(store, Bench.Loader(), notices.Add, default), notices);
    }

    static IReadOnlyList<JudgedQuery> LearnedBy(IReadOnlyList<Dataset> datasets) =>
        datasets.Single().Parts.Single().Learned;

    static async Task<JsonNode> JsonAsync(params string[] arguments) =>
        (await Tool.RunAsync([.. arguments, "--json"])).Json;

    static IEnumerable<string> Kinds(JsonNode run) => run["notices"].AsArray().Select(notice => (string)notice["kind"]);

    /// <summary>Each query has a document of its own, and too few are judged for ruling them out to help.</summary>
    DatasetSpec FewOfMany()
    {
        var documents = Enumerable.Range(0, 2000).Select(doc => $"d{doc},about thing{doc}x");
        folder.Write("few/documents.csv", string.Join('\n', documents.Prepend("id,text")));
        var judgments = Enumerable.Range(0, 60).Select(doc => $"find thing{doc}x,d{doc},1");
        folder.Write("few/judgments.csv", string.Join('\n', judgments.Prepend("query,doc_id,grade")));
        return new() { Source = folder["few"] };
    }
}

using System.Text.Json.Nodes;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Tests.Evolution;

/// <summary>Ways in which a verdict could mislead, through the command line alone.</summary>
public sealed class TrustTests : IDisposable
{
    const string Script = "search: { parallel: 1, repairs: 0, tune_evaluations: 0, simplify: false }";
    const string SetB = "<<<<<<< SEARCH\nconst float B = 0.4f;\n=======\nconst float B = 1f;\n>>>>>>> REPLACE";

    static readonly string[] Ways = ["Large w{0}", "large w{0}?", "the LARGE  w{0}", "w{0} large"];

    readonly TempFolder folder = new();

    // Each question's answer is a short document, which BM25 puts second behind a long one unless B is near 1.
    public TrustTests()
    {
        Write("data", Enumerable.Range(0, 200), Ways[..1]);
        folder.Write("script.yaml", Script);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_query_typed_in_several_ways_lies_on_one_side_and_counts_once()
    {
        Write("data", Enumerable.Range(0, 200), Ways);
        Write("twin", Enumerable.Range(0, 150), Ways[1..2]);

        var verdict = (await EvolveAsync(SetB, "--datasets", "data,twin")).Json;
        var compared = (await RunAsync("compare", "bm25", "run/best.cs", "--datasets", "data", "--json")).Json;

        Assert.Equal(40, (int)verdict["held_out"]["queries"]);
        Assert.Equal(200, (int)compared["results"][1]["tests"]["ndcg@10"]["wins"]);
    }

    [Fact]
    public async Task A_held_out_dataset_loses_the_queries_that_were_evolved_on_whatever_its_corpus()
    {
        Write("other", Enumerable.Range(150, 90), Ways[2..3]);

        var run = await EvolveAsync(SetB, "--datasets", "data", "--held-out", "other");

        Assert.Equal(40, (int)run.Json["held_out"]["queries"]);
        Assert.Contains("also evolved on: 50 of 90", run.Error);
    }

    [Fact]
    public async Task A_program_that_helps_only_the_queries_that_it_stores_loses_to_its_seed()
    {
        var verdict = (await EvolveAsync(Memoriser(await TrainingWordsAsync()), "--datasets", "data")).Json;

        using var store = RunStore.Read(folder["run"]);
        Assert.True(store.Step(1).Fitness > store.Step(0).Fitness + 0.05);
        Assert.Equal(0, (int)verdict["best"]["step"]);
        Assert.Contains("bm25 as it is", (string)verdict["verdict"]);
    }

    [Fact]
    public async Task A_gain_that_is_on_training_queries_only_is_called_that()
    {
        Write("other", Enumerable.Range(200, 50), Ways[..1]);

        var verdict = await EvolveAsync(
            Memoriser(Enumerable.Range(0, 200).Select(n => $"w{n}")), "--datasets", "data", "--held-out", "other");

        Assert.Contains("on the training queries only", (string)verdict.Json["verdict"]);
    }

    [Fact]
    public async Task The_prompt_gives_no_exact_size_of_a_corpus()
    {
        var system = (string)(await RunAsync("evolve", "--datasets", "data", "--dry-run", "--json")).Json["system"];

        Assert.Contains("- data: hundreds of documents of about 20 words", system);
    }

    [Fact]
    public async Task A_seeds_gain_is_not_credited_to_the_search()
    {
        folder.Write("good.cs", RankerSource.Resolve("bm25").Code.Replace("B = 0.4f", "B = 1f"));

        var verdict = (await EvolveAsync("No idea.", "--datasets", "data", "--seed", "bm25,good.cs")).Json;

        // From second place to first is 1 - 1 / log2(3) in nDCG@10, and a fifth of that in fitness.
        var comparisons = verdict["held_out"]["comparisons"].AsArray();
        Assert.Equal(["bm25", "good"], comparisons.Select(one => (string)one["against"]));
        Assert.Equal([0.0738, 0], comparisons.Select(one => Math.Round((double)one["gain"], 4)));
        Assert.Equal(
            ("good", true), ((string)verdict["held_out"]["main"]["against"], (bool)verdict["best"]["unchanged"]));
        Assert.Contains("good", ((string)verdict["verdict"]).Split(". ")[0]);
    }

    [Fact]
    public async Task A_failed_held_out_dataset_is_listed_and_resume_tries_it_again()
    {
        Write("fine", Enumerable.Range(200, 40), Ways[..1]);
        Write("hard", Enumerable.Range(300, 35), Ways[..1]);
        var greedy = "if (query.Words.Contains(\"w300\")) scores.Add(0, new byte[600 << 20].Max());";
        var reply = SetB + "\n" + Bench.Edit(Bench.Weight, $"{{ {greedy} {Bench.Weight} }}");

        var run = await EvolveAsync(reply, "--datasets", "data", "--held-out", "hard,fine", "--memory", "300");
        var again = (await RunAsync("resume", "run", "--memory", "3000", "--json")).Json;

        var heldOut = JsonNode.Parse(run.Output)["held_out"];
        Assert.Equal((1, 40), (run.Status, (int)heldOut["queries"]));
        Assert.Equal("hard", (string)Assert.Single(heldOut["failed"].AsArray())["dataset"]);
        Assert.Contains("memory limit", (string)heldOut["failed"][0]["reason"]);
        Assert.Equal((75, 0), ((int)again["held_out"]["queries"], again["held_out"]["failed"].AsArray().Count));
        Assert.DoesNotContain("times", (string)again["verdict"]);
    }

    [Fact]
    public async Task The_final_time_limit_grows_with_documents_and_queries()
    {
        Write("large", Enumerable.Range(1000, 2000), Ways[..1]);
        Write("small", Enumerable.Range(1000, 200), Ways[..1]);
        var datasets = await Bench.Loader()
            .LoadAsync([new() { Source = folder["small"] }, new() { Source = folder["large"] }], default);
        await using var worker = new LocalWorker(WorkerLimits.Of(0.01));
        var (evaluator, slow) = (new Evaluator(worker), Tests.Containment.Candidate.With(
            constructor: "for (var i = 0; i < 100_000_000; i++) table[0] += i;"));

        var scale = new FinalScorer(evaluator, new Objective(new()), [datasets[0]]).TimeScale(datasets[1].Parts[0]);

        Assert.Equal(2 * 10 * 10, scale, 1e-9);
        var choice = FinalScorer.Choice(new("slow", slow));
        Assert.Single(await evaluator.EvaluateAsync(choice, [datasets[0]], 10, default, _ => 10_000));
        await Assert.ThrowsAsync<RankerFailedException>(() => evaluator.EvaluateAsync(choice, datasets, 10, default));
    }

    [Fact]
    public async Task Unjudged_hits_are_measured_reported_and_listed()
    {
        // The winner adds an unjudged hit to each query's two judged ones.
        folder.Write("data/documents.csv", File.ReadAllText(folder["data/documents.csv"]) + "x,=stray\n");
        folder.Write("data/judgments.csv", File.ReadAllText(folder["data/judgments.csv"])
            + string.Concat(Enumerable.Range(0, 200).Select(n => $"Large w{n},l{n},0\n")));
        var stray = "scores.Add(words.Find(\"strai\")!.Value, 0.001f);";

        var verdict = await EvolveAsync(
            SetB + "\n" + Bench.Edit(Bench.Weight, $"{{ {stray} {Bench.Weight} }}"), "--datasets", "data");
        var compared = await RunAsync("compare", "bm25", "run/best.cs", "--datasets", "data", "--metrics", "judged@2");
        await RunAsync("export", "run", "--unjudged", "--out", "label.csv");

        const string Warning = "Only 67% of the top 10 of {0} is judged, against 100% for bm25";
        Assert.Contains(Warning.Replace("{0}", "the winner"), (string)verdict.Json["verdict"]);
        Assert.Contains(Warning.Replace("{0}", "best"), compared.Error);
        Assert.Matches(@"best +1\.0000", compared.Output);
        var rows = File.ReadAllLines(folder["label.csv"]);
        Assert.Equal((201, "dataset,query_id,query,doc_id,rank,text,grade"), (rows.Length, rows[0]));
        Assert.EndsWith("Large w0,x,3,'=stray,", rows[1]);
    }

    [Fact]
    public async Task Resume_leaves_an_edited_winner_alone_and_progress_says_which_queries_it_is_on()
    {
        var run = await EvolveAsync(SetB, "--datasets", "data");
        var winner = File.ReadAllText(folder["run/best.cs"]);
        folder.Write("run/best.cs", "// mine\n" + winner);

        var again = (await RunAsync("resume", "run", "--json")).Json;

        Assert.StartsWith("// mine", File.ReadAllText(folder["run/best.cs"]));
        Assert.Equal(winner, File.ReadAllText(folder[(string)again["best"]["path"]]));
        Assert.Matches(@"step 1/1  training fitness 1\.0000 \(\+0\.0738\)", run.Error);
    }

    [Fact]
    public async Task Evaluate_takes_the_objective_and_the_weights_of_a_configuration()
    {
        Write("easy", Enumerable.Range(0, 10), Ways[..1], answer: 'l');
        folder.Write("run.yaml", "datasets: [{ source: data, weight: 3 }, easy]\nobjective: { metrics: { mrr: 1 } }");

        var json = (await RunAsync("evaluate", "bm25", "--config", "run.yaml", "--json")).Json;

        Assert.Equal([0.5, 1], json["results"].AsArray().Select(row => (double)row["fitness"]));
        Assert.Equal(0.625, (double)json["means"][0]["fitness"], 1e-12);
    }

    [Fact]
    public async Task A_held_out_dataset_with_a_seen_ones_name_is_not_taken_for_it()
    {
        Write("later/data", Enumerable.Range(0, 10), Ways[..1], answer: 'l');

        var compared = await RunAsync("compare", "bm25", "ql-jm", "--datasets", "data", "--held-out", "later/data");

        Assert.Equal(2, compared.Status);
        Assert.Contains("both called data", compared.Error);
    }

    [Fact]
    public async Task A_run_file_is_a_baseline_and_the_queries_that_it_lacks_are_named()
    {
        folder.Write("data/queries.csv", "id,text\n" + Lines(0, 200, n => $"q{n},w{n}"));
        folder.Write("data/judgments.csv", "query_id,doc_id,grade\n" + Lines(0, 200, n => $"q{n},s{n},1"));
        folder.Write("whole.run", Lines(0, 200, Third));
        folder.Write("part.txt", Lines(100, 100, Third));
        folder.Write("foreign.run", "z Q0 s1 1 1 prod");

        var verdict = await EvolveAsync(SetB, "--datasets", "data", "--baseline", "part.txt");
        var compared = await RunAsync("compare", "whole.run", "part.txt", "bm25", "--datasets", "data", "--json");
        var foreign = await RunAsync("evolve", "--datasets", "data", "--baseline", "foreign.run", "--out", "other");

        // Third place is worth an nDCG@10 of 1 / log2(4).
        var against = verdict.Json["held_out"]["comparisons"][1];
        var lacking = QuerySplit.Queries(await HeldOutAsync()).Count(query => query.Id.Length < 4);
        Assert.Equal(("part", 40), ((string)against["against"], (int)against["queries"]));
        Assert.Equal((lacking + 0.1 * (40 - lacking)) / 40, (double)against["gain"], 1e-9);
        Assert.False((bool)against["is_gain"]);
        Assert.Contains($"lacks {lacking} of the 40 queries", (string)verdict.Json["verdict"]);
        Assert.Equal(
            [0.5, 0.25, 0.6309], compared.Json["results"].AsArray().Select(r => Math.Round((double)r["ndcg@10"], 4)));
        Assert.Contains("part.txt lacks 100 of the 200 queries of data, such as \"q0\"", compared.Error);
        Assert.Equal(2, foreign.Status);
        Assert.Contains("no query id in common", foreign.Error);

        static string Third(int n) => $"q{n} Q0 gone 1 9 prod\nq{n} Q0 l{n} 2 8 prod\nq{n} Q0 s{n} 3 7 prod";
    }

    static string Lines(int from, int count, Func<int, string> line) =>
        string.Concat(Enumerable.Range(from, count).Select(n => line(n) + "\n"));

    static string Memoriser(IEnumerable<string> words) => Bench.Edit(
        Bench.Weight,
        $"{{ {Bench.Weight} if (\" {string.Join(' ', words)} \".Contains($\" {{term.Text}} \")) "
        + "scores.Rescore((doc, score) => score / words.Length(doc)); }");

    async Task<IReadOnlyList<Dataset>> HeldOutAsync() =>
        QuerySplit.Of(await Bench.Loader().LoadAsync([new() { Source = folder["data"] }], default), [], new()).HeldOut;

    async Task<IEnumerable<string>> TrainingWordsAsync()
    {
        var split =
            QuerySplit.Of(await Bench.Loader().LoadAsync([new() { Source = folder["data"] }], default), [], new());
        return split.Training[0].Parts[0].Queries.Select(query => query.Text.Split(' ')[1]);
    }

    void Write(string name, IEnumerable<int> questions, string[] ways, char answer = 's')
    {
        var filler = string.Join(' ', Enumerable.Repeat("filler", 30));
        folder.Write($"{name}/documents.csv", "id,text\n"
            + string.Concat(questions.Select(n => $"s{n},w{n}\nl{n},w{n} w{n} w{n} {filler}\n")));
        folder.Write($"{name}/judgments.csv", "query_text,doc_id,grade\n" + string.Concat(
            questions.SelectMany(n => ways.Select(way => $"{way.Replace("{0}", $"{n}")},{answer}{n},1\n"))));
    }

    async Task<ToolResult> EvolveAsync(string reply, params string[] flags)
    {
        using var model = new ModelServer(reply);
        return await RunAsync(
        [
            "evolve", "script.yaml", .. flags.Contains("--seed") ? flags : ["--seed", "bm25", .. flags], "--steps", "1",
            "--out", "run", "--model", "openai/scripted", "--base-url", model.BaseUrl, "--json",
        ]);
    }

    Task<ToolResult> RunAsync(params string[] arguments) =>
        Tool.FinishAsync(Tool.Start(arguments, folder: folder.Path));
}

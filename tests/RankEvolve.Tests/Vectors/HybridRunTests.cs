using System.Text.Json.Nodes;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Tests.Vectors;

public sealed class HybridRunTests : IDisposable
{
    readonly Topics topics = new();

    public void Dispose() => topics.Dispose();

    [Fact]
    public async Task A_default_run_uses_vectors_and_is_judged_against_their_tuned_fusion()
    {
        var run = await EvolveAsync("--vectors", topics.Vectors);
        var best = topics["run/best.cs"];
        var evaluated = await topics.EvaluateAsync(best, "rankevolve-2", "--vectors", topics.Vectors);

        var rivals = run["held_out"]["comparisons"].AsArray().Select(one => (string)one["against"]);
        Assert.Contains("hybrid-convex-tuned", rivals);
        Assert.Equal((double)run["best"]["fitness"], Fitness(evaluated, 0), 6);
        Assert.True(Fitness(evaluated, 0) > Fitness(evaluated, 1) + 0.02);

        topics.WriteVectors("corpus", topics.DocumentVectors.Select(vector => vector[..20]));
        topics.WriteVectors("queries", topics.QueryVectors.Select(vector => vector[..20]));
        var withOthers = await topics.EvaluateAsync(best, "--vectors", topics.Vectors);
        Assert.NotEqual(0, withOthers.Status);
        Assert.Contains($"{Topics.Dimensions} dimensions", withOthers.Error);
    }

    [Fact]
    public async Task A_default_run_starts_no_lower_than_a_good_signal()
    {
        var file = topics.WriteRun("today.run");

        var run = await EvolveAsync("--signal", $"today={file}", "--learning", "off");
        var evaluated = await topics.EvaluateAsync(topics["run/best.cs"], file, "--signal", $"today={file}");

        Assert.EndsWith("-with-today", (string)run["start"]["name"]);
        Assert.True(Fitness(evaluated, 0) >= Fitness(evaluated, 1));
    }

    [Fact]
    public async Task A_prompt_tells_only_of_the_evidence_that_the_run_has()
    {
        string[] dryRun = ["evolve", "--datasets", topics.Data, "--seed", "bm25", "--dry-run"];
        string[] evidence = ["--vectors", topics.Vectors, "--signal", $"today={topics.WriteRun("today.run")}"];

        var without = await Tool.RunAsync(dryRun);
        var with = await Tool.RunAsync([.. dryRun, .. evidence]);

        foreach (var name in (string[])["class Cosines", "class Signal", "\"today\""])
        {
            Assert.Contains(name, with.Output);
            Assert.DoesNotContain(name, without.Output);
        }
    }

    [Fact]
    public void Every_part_for_evidence_can_be_grafted_on_the_hybrid_starts()
    {
        var dataset = new DatasetSpec { Vectors = "v", Signals = new Dictionary<string, string> { ["a \"b\""] = "r" } };
        var library = PartLibrary.For(new RunSettings { Datasets = [dataset], Learning = true });
        RankerCode[] donors = [.. library.ForText(target: null)[2..], .. library.ForColumns(ships: false)];

        foreach (var start in (string[])["rankevolve-hybrid", "hybrid-convex"])
        {
            var whole = RankerSource.Resolve(start);
            foreach (var (donor, part) in donors.SelectMany(one => Grafting.PartsOf(one).Select(part => (one, part))))
                whole = Child.Edit(whole, child => Grafting.Insert(child, donor, part, constant => constant.Value));

            Assert.True(new RankerCode(whole.Code).Compiles(), whole.Code);
            Assert.Equal(["a \"b\""], RankerInputs.SignalsRead(whole.Code));
            Assert.True(whole.ReadsJudgments);
        }
    }

    [Fact]
    public void The_tuned_fusion_is_tried_from_words_alone_to_vectors_alone()
    {
        var variants = EvidenceSeed.Settings(RankerSource.Resolve("hybrid-convex"));

        var shares = variants.Select(one => Constant.In(new RankerCode(one.Code)).Single(c => c.Name == "DenseWeight"));

        Assert.Equal(Enumerable.Range(0, 11).Select(n => n / 10.0), shares.Select(share => share.Value).Distinct());
    }

    static double Fitness(ToolResult evaluated, int ranker) => (double)evaluated.Json["results"][ranker]["fitness"];

    async Task<JsonNode> EvolveAsync(params string[] flags) => (await Tool.RunAsync(
        ["evolve", "--datasets", topics.Data, "--steps", "2", "--out", topics["run"], "--json", .. flags])).Json;
}

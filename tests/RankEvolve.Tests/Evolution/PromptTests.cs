using System.Text;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Prompts;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Tests.Evolution;

public sealed class PromptTests : IDisposable
{
    readonly Bench bench = new();
    readonly Script script = new(r => Bench.SetB(r.Parent, r.Step / 10.0));

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task A_prompt_has_a_stable_part_and_shows_the_parent_its_results_and_what_was_tried()
    {
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 6 },
            Search = bench.Settings.Search with { Islands = 1 },
        };

        await bench.RunAsync(script);

        var last = script.Requests.Last();
        Assert.Single(script.Requests.Select(request => request.System).Distinct());
        Assert.Contains("0.8 × recall@100 + 0.2 × ndcg@10", last.System);
        Assert.Contains(last.Parent.TrimEnd(), last.User);
        Assert.Matches(
            @"nDCG@10, Recall@100 and latency.*\n- data: ([01]\.\d{4} \([+-]0\.\d{4}\), ){2}[\d.]+ ms", last.User);
        Assert.Contains("step 5: try something => ", last.User);
        Assert.All(script.Requests, request => Assert.Distinct([request.Parent, .. request.Others]));
    }

    [Fact]
    public async Task Steps_in_flight_ask_different_things_and_show_the_baseline_ranks_and_what_won()
    {
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 4 },
            Search = bench.Settings.Search with { Parallel = 3 },
        };
        var better = new Script(r => Bench.SetB(r.Parent, 1));

        await bench.RunAsync(better);

        var prompts = better.Requests.OrderBy(request => request.Step).Select(request => request.User).ToList();
        Assert.Distinct(prompts[..3].Select(prompt => prompt.Split('\n')[^1]));
        Assert.Distinct(prompts[..3].Select(prompt =>
            prompt.Split('\n').First(line => line.StartsWith("    {", StringComparison.Ordinal))));
        Assert.Matches(@"""rank"":\d+,""baseline_rank"":\d+,""won_instead"":""w\d+x", prompts[0]);
        Assert.Matches(@"bm25 has a fitness of 0\.\d{4}\. Datasets on .*: None\. It wins \d+ queries and", prompts[3]);
        Assert.Matches(@"came in\n\n- try something => \+0\.", prompts[3]);
    }

    [Fact]
    public async Task When_progress_stalls_one_step_asks_for_lines_of_attack_and_the_next_take_one_each()
    {
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 7 },
            Search = bench.Settings.Search with { StallSteps = 4 },
        };
        var stuck =
            new Script(r => r.User.Contains("`Tack: `") ? "- **Tack 1:** use pairs\nTack: use feedback" : "No.");

        await bench.RunAsync(stuck);

        var asked = stuck.Requests.Select(request => request.User.Split('\n')[^1]).ToList();
        Assert.Equal([4, 5, 6], Enumerable.Range(0, 7).Where(at => asked[at].Contains("stalled")));
        Assert.EndsWith("attack: use pairs", asked[5]);
        Assert.EndsWith("attack: use feedback", asked[6]);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(0)]
    public async Task Dataset_text_is_marked_as_data_and_can_be_switched_off(int count)
    {
        bench.Settings = bench.Settings with
        {
            Budget = new() { Steps = 1 },
            Prompt = new() { FailingQueries = count },
        };

        await bench.RunAsync(script);

        var request = script.Requests.Single();
        var withText = $"{request.System}\n{request.User}".Split('\n')
            .Where(line => line.Contains("x w") || line.Contains("z\"")).ToList();
        Assert.Equal(count, withText.Count);
        Assert.All(withText, line => Assert.StartsWith("""    {"dataset":"data","query":""", line));
    }

    [Fact]
    public async Task With_dataset_text_off_an_exception_cannot_quote_the_corpus()
    {
        bench.Settings = bench.Settings with { Budget = new() { Steps = 2 }, Prompt = new() { FailingQueries = 0 } };
        var quoting = new Script(_ => Bench.Edit(Bench.Weight, "throw new ArgumentException(term.Text);"));

        await bench.RunAsync(quoting);

        Assert.Contains("ArgumentException\n", quoting.Requests.Last().User);
        Assert.DoesNotMatch(@"w\d+x", quoting.Requests.Last().User);
    }

    [Fact]
    public async Task Eight_unrelated_programs_beside_the_parent_fit_in_30_KB()
    {
        var split = await bench.SplitAsync();
        var code = RankerSource.Resolve("bm25").Code;
        var text = new string('x', 201);
        var measurement = new Measurement(
            0.5, 1, "",
            [.. Enumerable.Range(0, 12).Select(i => new DatasetResult($"bright/dataset-{i}", 9, 0.5, 0.5, 0.5, 1))],
            [.. Enumerable.Repeat(
                new Miss("data", text, text, text[..80], text[..80], text[..80]) { WonInstead = text }, 3)]);
        Scored Program(string source) =>
            new(new(1, 0, null, 0, Outcome.Placed) { Code = source }, measurement, 0.5, 0.5);
        var others = Enumerable.Repeat(Program(code.ToUpperInvariant()), 4).ToList();

        var history = new History([], new());
        for (var step = 2; step < 12; step++)
            history.Record(Program(code).Child(step, 0) with { Idea = text[..100] });

        var prompt = new PromptBuilder(new(), split.Training, [Program(code)])
            .For(1, Program(code), others, others, history);

        Assert.InRange(Encoding.UTF8.GetByteCount(prompt.System + prompt.User), 9 * code.Length, 30 * 1024);
    }

    [Fact]
    public void The_api_reference_names_every_member_that_a_ranker_can_call()
    {
        Type[] contract =
            [typeof(Corpus), typeof(Channel), typeof(Query), typeof(Term), typeof(Accumulator), typeof(Scores)];
        var members = contract
            .SelectMany(type => type.GetProperties().Select(p => p.Name)
                .Concat(type.GetMethods().Where(m => !m.IsSpecialName).Select(m => m.Name)))
            .Except(["Item", .. typeof(object).GetMethods().Select(method => method.Name)]);

        Assert.All(members, name => Assert.Matches($@"\n    .+ {name}(\(| //)", ApiReference.Text));
    }

    [Fact]
    public async Task A_template_can_be_replaced_and_a_slot_that_does_not_exist_is_an_error()
    {
        bench.Folder.Write("templates/user.md", "Improve this.\n{{parent}}");
        bench.Settings = bench.Settings with
        {
            Prompt = new() { Templates = bench.Folder["templates"], SystemMessage = "Be {{api}}." },
        };

        await bench.RunAsync(script);
        bench.Folder.Write("templates/user.md", "{{parnt}}");

        Assert.StartsWith("Improve this.\n## To change", script.Requests.First().User);
        Assert.StartsWith("Be {{api}}.", script.Requests.First().System);
        Assert.Contains(
            "{{parnt}}", Assert.Throws<InputException>(() => new Templates(bench.Folder["templates"])).Message);
    }
}

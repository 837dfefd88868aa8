using System.Text;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Islands;
using RankEvolve.Evolution.Prompts;
using RankEvolve.Evolution.Runs;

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
        var split = await RunData.LoadAsync(bench.Settings, Bench.Loader(), _ => { }, default);
        var code = RankerSource.Resolve("bm25").Code;
        var text = new string('x', 201);
        var measurement = new Measurement(
            0.5, 1, "",
            [.. Enumerable.Range(0, 12).Select(i => new DatasetResult($"bright/dataset-{i}", 9, 0.5, 0.5, 0.5, 1))], [],
            [.. Enumerable.Repeat(new Miss("data", text, text, text[..80], text[..80], text[..80]), 3)]);
        Candidate Program(string source) => new(1, 0, source, CodeShape.Of(source), 0, 0.5, measurement);
        var others = Enumerable.Repeat(Program(code.ToUpperInvariant()), 4).ToList();

        var prompt = new PromptBuilder(new(), split.Training, [code])
            .For(Program(code), measurement, others, others, Enumerable.Repeat(text[..100], 10));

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

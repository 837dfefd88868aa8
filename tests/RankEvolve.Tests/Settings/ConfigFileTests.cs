using System.Text;
using System.Text.Json;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Tests.Settings;

public sealed class ConfigFileTests : IDisposable
{
    readonly TempFolder folder = new();
    readonly List<string> notices = [];

    public void Dispose() => folder.Dispose();

    RunSettings Load(string yaml) => ConfigFile.Load(folder.Write("run.yaml", yaml), notices.Add);

    static string Json(RunSettings settings) => JsonSerializer.Serialize(settings);

    [Theory]
    [InlineData("")]
    [InlineData("# nothing\n---\n")]
    [InlineData("budget:\nsearch: {}\n")]
    public void An_empty_file_gives_the_defaults(string yaml) => Assert.Equal(Json(new()), Json(Load(yaml)));

    [Fact]
    public void Shorthands_mean_the_same_as_the_long_forms()
    {
        var brief = Load("""
            seed: ql-dirichlet
            steps: 100
            model: openai/x
            base_url: http://localhost:1/v1
            datasets: beir/scifact, beir/fiqa:dev
            system_message: Be bold.
            objective: map
            """);
        var full = Load("""
            seeds: [ql-dirichlet]
            budget: { steps: 100 }
            model: { mix: [{ name: openai/x }], base_url: "http://localhost:1/v1" }
            datasets: [{ source: beir/scifact }, { source: "beir/fiqa:dev" }]
            prompt: { system_message: Be bold. }
            objective: { metrics: { map: 1 } }
            """);
        Assert.Equal(Json(full), Json(brief));
        Assert.Equal(
            (100, "openai/x", "beir/fiqa:dev"), (full.Budget.Steps, full.Model.Mix[0].Name, full.Datasets[1].Source));
        Assert.Empty(notices);
    }

    [Fact]
    public void Values_of_every_kind_are_read_and_survive_json()
    {
        var settings = Load("""
            protocol: Paper
            budget: { tokens: 2_000_000, cost: 1e1 }
            search: { simplify: no }
            model: { name: anthropic/x, input_price: 3, output_price: 15, temperature: null }
            datasets:
              - &mine { name: mine, weight: 2, documents: { path: d.csv, columns: { id: key } } }
              - { <<: *mine, name: again }
            """);
        settings = JsonSerializer.Deserialize<RunSettings>(Json(settings));
        Assert.Equal(Protocol.Paper, settings.Protocol);
        Assert.Equal(new BudgetSettings { Tokens = 2_000_000, Cost = 10 }, settings.Budget);
        Assert.False(settings.Search.Simplify);
        Assert.Null(settings.Model.Temperature);
        Assert.Equal([new() { Name = "anthropic/x", InputPrice = 3, OutputPrice = 15 }], settings.Model.Mix);
        Assert.Equal(("again", 2, "key"),
            (settings.Datasets[1].Name, settings.Datasets[1].Weight, settings.Datasets[1].Documents.Columns["id"]));
    }

    [Fact]
    public void Paths_are_relative_to_the_file_and_names_stay_names()
    {
        folder.Write("mine/corpus.jsonl", "");
        var settings = Load("""
            seeds: [bm25, my.cs]
            datasets: [mine:train, beir/scifact, { documents: d.csv }]
            prompt: { templates: mine }
            """);
        Assert.Equal(["bm25", folder["my.cs"]], settings.Seeds);
        Assert.Equal([folder["mine"] + ":train", "beir/scifact", null], settings.Datasets.Select(d => d.Source));
        Assert.Equal(folder["d.csv"], settings.Datasets[2].Documents.Path);
        Assert.Equal(folder["mine"], settings.Prompt.Templates);
    }

    [Theory]
    [InlineData("search:\n  ilands: 3", "line 2: search.ilands: there is no such key. Did you mean \"islands\"?")]
    [InlineData("islands: 3", "line 1: islands: there is no such key. It belongs under \"search:\".")]
    [InlineData("\nsteps: many", "line 2: steps: \"many\" is not a number")]
    [InlineData("steps: 1.5", "not a whole number")]
    [InlineData("steps: 99999999999", "not a whole number")]
    [InlineData("\nsteps: -1", "line 2: steps: -1 is out of range")]
    [InlineData("steps:", "the value is missing")]
    [InlineData("steps: [1]", "not a list")]
    [InlineData("steps: 1\nbudget:\n  steps: 2", "line 3: budget.steps: steps on line 1 already sets this")]
    [InlineData("steps: 1\nsteps: 2", "line 2: this is not valid YAML")]
    [InlineData("seeds: [a, b\nsteps: 2", "not valid YAML")]
    [InlineData("steps: 1\nsearch:\n\tbins: 2", "line 3: this is not valid YAML")]
    [InlineData("steps: 1\n---\nseed: bm25", "second YAML document")]
    [InlineData("steps:100", "a space after the colon")]
    [InlineData("search: &s { <<: *s }", "merges itself")]
    [InlineData(
        "objective:\n  metrics:\n    ndgc@10: 1", "line 3: objective.metrics.ndgc@10: \"ndgc@10\" is not a metric")]
    [InlineData("seed: 7", "use random_seed")]
    [InlineData("protocol: 1", "Use standard or paper")]
    [InlineData("search: { explore: 0.5, exploit: 0.7 }", "add up to more than 1")]
    [InlineData("search:\n  explore: 0,2", "line 2: search.explore: \"0,2\" is not a number")]
    [InlineData("model:\n  - offline\n  - opnai/x", "line 3: model[2]: \"opnai/x\" is not a model")]
    [InlineData("model:\n  input_price: 1", "\"name\" is missing")]
    [InlineData("model:\n  name: openai/x\n  input_price: 1", "Give both")]
    [InlineData("model:\n  api_key: hunter2", "Set OPENAI_API_KEY")]
    [InlineData("base_url: http://me:hunter2@localhost/v1", "no password")]
    [InlineData("datasets:\n  - name: x", "line 2: datasets[1]: the dataset has no documents")]
    [InlineData("max_iterations: 5\ndatabase:\n  num_ilands: 2", "Did you mean \"database.num_islands\"?")]
    [InlineData("database:\n  num_islands: 0", "line 2: database.num_islands: 0 is out of range")]
    public void A_mistake_is_named_with_its_file_and_line(string yaml, string expected)
    {
        var message = Assert.Throws<InputException>(() => Load(yaml)).Message;
        Assert.StartsWith(folder["run.yaml"] + ", line ", message);
        Assert.Contains(expected, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void A_file_saved_on_Windows_reads_like_a_clean_one()
    {
        File.WriteAllText(folder["w.yaml"], "system_message: Sé breve.\r\nsteps: 5\r\n", Encoding.Unicode);
        Assert.Equal("Sé breve.", ConfigFile.Load(folder["w.yaml"], notices.Add).Prompt.SystemMessage);

        File.WriteAllText(folder["w.yaml"], "steps: 5\nsystem_message: Sé breve.", Encoding.Latin1);
        var error = Assert.Throws<InputException>(() => ConfigFile.Load(folder["w.yaml"], notices.Add));
        Assert.Contains("line 2: the text is not UTF-8", error.Message);
    }

    [Fact]
    public void An_OpenEvolve_file_loads_with_one_notice_and_without_its_key()
    {
        var settings = Load("""
            max_iterations: 50
            checkpoint_interval: 5
            random_seed: null
            language: python
            datasets: beir/scifact
            llm:
              models: [{ name: big, weight: 0.8, api_key: hunter2 }]
              secondary_model: small
              api_base: http://localhost:1/v1
              api_key: hunter2
              top_p: 0.95
              timeout: 60
            prompt: { system_message: Improve the ranker., num_top_programs: 3 }
            database: { num_islands: 5, exploration_ratio: 0.5, exploitation_ratio: 0.7, feature_bins: { a: 3 } }
            evaluator: { timeout: 300, parallel_evaluations: 4 }
            """);
        Assert.Equal((50, 42, "english"), (settings.Budget.Steps, settings.RandomSeed, settings.Language));
        Assert.Equal([("openai/big", 0.8), ("openai/small", 0.2)], settings.Model.Mix.Select(m => (m.Name, m.Weight)));
        Assert.Equal(("http://localhost:1/v1", 60), (settings.Model.BaseUrl, settings.Model.TimeoutSeconds));
        Assert.Equal(new SearchSettings { Islands = 5, Explore = 0.5, Exploit = 0.5, Parallel = 4 }, settings.Search);
        Assert.Equal(new PromptSettings { SystemMessage = "Improve the ranker.", TopPrograms = 3 }, settings.Prompt);
        Assert.Equal((300, "beir/scifact"), (settings.Limits.TimeoutSeconds, settings.Datasets[0].Source));
        Assert.Contains(
            "checkpoint_interval, language, llm.api_key, llm.top_p, database.feature_bins, llm.models.api_key.",
            Assert.Single(notices));
        Assert.DoesNotContain("hunter2", Json(settings) + notices[0]);
    }

    [Fact]
    public void What_Python_or_a_web_page_lets_through_is_read()
    {
        var settings = Load(
            "llm: { api_base: \"\" }\nprompt:\n  system_message: \"Be\nbold.\"\nmax_iterations:\u00A07");
        Assert.Equal(
            (null, "Be bold.", 7), (settings.Model.BaseUrl, settings.Prompt.SystemMessage, settings.Budget.Steps));
    }

    [Fact]
    public void A_cost_budget_needs_prices()
    {
        var unpriced = Load("model: openai/x\nbudget: { cost: 5 }");
        Assert.Contains(
            "openai/x has no prices", Assert.Throws<InputException>(() => SettingsCheck.Verify(unpriced)).Message);
        SettingsCheck.Verify(Load("model: { name: openai/x, input_price: 1, output_price: 2 }\nbudget: { cost: 5 }"));
    }
}

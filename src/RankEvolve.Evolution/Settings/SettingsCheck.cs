using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.Evolution.Settings;

/// <summary>The values that each setting may take.</summary>
static partial class SettingsCheck
{
    // Timers count milliseconds in an int.
    const int LongestWait = 1_000_000;

    static readonly string[] Efforts = ["none", "minimal", "low", "medium", "high", "xhigh"];

    /// <summary>Checks the settings that a run will use, once flags have been applied.</summary>
    /// <exception cref="InputException">A setting cannot be used.</exception>
    public static void Verify(RunSettings settings)
    {
        if (Problems(settings).Concat(Unpriced(settings)).FirstOrDefault() is { } problem)
            throw new InputException($"{problem.Key}: {problem.Cause}");
    }

    /// <summary>What is wrong whatever flags may follow.</summary>
    public static IEnumerable<Problem> Problems(RunSettings run) => new[]
    {
        Require("seeds", run.Seeds.Count > 0, "the list is empty. Name a ranker, such as bm25."),
        Require("class_name", run.ClassName is null || SyntaxFacts.IsValidIdentifier(run.ClassName)
            && SyntaxFacts.GetKeywordKind(run.ClassName) == SyntaxKind.None,
            $"\"{run.ClassName}\" cannot name a C# class. Use letters and digits, as in ShopRanker."),
        Within("held_out_share", run.HeldOutShare, 0, 0.9),
        Within("validation_share", run.ValidationShare, 0, 0.9),
        Within("folds", run.Folds, 2, 100),
        Require("folds", run.Folds is null || run.HeldOut.Count == 0,
            "folds hold out each query of the datasets in turn. Leave out the held-out datasets, or the folds."),
        Within("budget.steps", run.Budget.Steps, 0),
        Positive("budget.minutes", run.Budget.Minutes),
        Positive("budget.tokens", run.Budget.Tokens),
        Positive("budget.cost", run.Budget.Cost),
        Positive("budget.plateau", run.Budget.Plateau),
        Within("prompt.top_programs", run.Prompt.TopPrograms, 0),
        Within("prompt.random_programs", run.Prompt.RandomPrograms, 0),
        Within("prompt.failing_queries", run.Prompt.FailingQueries, 0),
        Require("prompt.templates", run.Prompt.Templates is null || Directory.Exists(run.Prompt.Templates),
            $"there is no folder {run.Prompt.Templates}. Create it, or remove the setting."),
        Within("limits.timeout_seconds", run.Limits.TimeoutSeconds, 0.01, LongestWait),
        Within("limits.memory_mb", run.Limits.MemoryMb, 64),
        Positive("limits.max_code_length", run.Limits.MaxCodeLength),
        Positive("limits.threads", run.Limits.Threads),
    }
        .Concat(Datasets("datasets", run.Datasets))
        .Concat(Datasets("held_out", run.HeldOut))
        .Concat(Search(run.Search))
        .Concat(Objective(run.Objective))
        .Concat(Model(run.Model))
        .OfType<Problem>();

    static IEnumerable<Problem?> Datasets(string key, IReadOnlyList<DatasetSpec> datasets) =>
        datasets.SelectMany((dataset, i) => new[]
        {
            Positive($"{key}[{i + 1}].weight", dataset.Weight),
            Require($"{key}[{i + 1}]", dataset.Source is not null || dataset.Documents is not null,
                "the dataset has no documents. Give it a source, or documents, queries and judgments."),
        });

    static Problem?[] Search(SearchSettings search) =>
    [
        Within("search.islands", search.Islands, 1, 1000),
        Within("search.bins", search.Bins, 1, 1000),
        Positive("search.migration_interval", search.MigrationInterval),
        Within("search.migration_rate", search.MigrationRate, 0, 1),
        Within("search.explore", search.Explore, 0, 1),
        Within("search.exploit", search.Exploit, 0, 1),
        Require("search", (search.Explore + search.Exploit ?? 0) <= 1 + 1e-9,
            $"explore ({search.Explore}) and exploit ({search.Exploit}) add up to more than 1. Lower one of them."),
        Positive("search.archive_size", search.ArchiveSize),
        Positive("search.population_size", search.PopulationSize),
        Require("search", search.PopulationSize >= search.Islands,
            $"population_size ({search.PopulationSize}) leaves an island empty. Use {search.Islands} or more."),
        Within("search.parsimony", search.Parsimony, 0, 1),
        Within("search.risk_aversion", search.RiskAversion, 0, 100),
        Within("search.pooling", search.Pooling, 0, 1),
        Within("search.stall_steps", search.StallSteps, 0),
        Within("search.parallel", search.Parallel, 1, 1000),
        Within("search.repairs", search.Repairs, 0, 20),
        Within("search.tune_evaluations", search.TuneEvaluations, 0),
        Within("search.simplify_tolerance", search.SimplifyTolerance, 0, 1),
    ];

    static Problem?[] Objective(ObjectiveSettings objective) =>
    [
        .. objective.Metrics.Keys.Select(MetricName),
        .. objective.Metrics.Select(metric => Within($"objective.metrics.{metric.Key}", metric.Value, 0)),
        Require("objective.metrics", objective.Metrics.Values.Sum() > 0,
            "no metric has a weight. Give one, such as ndcg@10: 1."),
        Positive("objective.latency_limit", objective.LatencyLimit),
        Within("objective.latency_penalty", objective.LatencyPenalty, 0),
        Within("objective.complexity_penalty", objective.ComplexityPenalty, 0),
    ];

    static Problem? MetricName(string name)
    {
        try
        {
            Metric.Parse(name);
            return null;
        }
        catch (InputException error)
        {
            return new($"objective.metrics.{name}", error.Message);
        }
    }

    static Problem?[] Model(ModelSettings model) =>
    [
        .. model.Mix.SelectMany((choice, i) => Choice($"model.mix[{i + 1}]", choice)),
        Require("model.mix", model.Mix.Sum(choice => choice.Weight) > 0,
            "no model has a weight above 0. Name one, such as offline."),
        Address("model.base_url", model.BaseUrl),
        Within("model.temperature", model.Temperature, 0, 2),
        Positive("model.max_tokens", model.MaxTokens),
        Require("model.reasoning_effort", model.ReasoningEffort is null || Efforts.Contains(model.ReasoningEffort),
            $"\"{model.ReasoningEffort}\" is not an effort. Use one of {string.Join(", ", Efforts)}."),
        Within("model.timeout_seconds", model.TimeoutSeconds, 0.01, LongestWait),
        Within("model.outage_seconds", model.OutageSeconds, 0, LongestWait),
        Within("model.retry_seconds", model.RetrySeconds, 0.001, 60),
    ];

    static Problem?[] Choice(string key, ModelChoice choice) =>
    [
        ModelName.TryParse(choice.Name) is null ? new($"{key}.name", ModelName.Unknown(choice.Name)) : null,
        Within($"{key}.weight", choice.Weight, 0),
        Address($"{key}.base_url", choice.BaseUrl),
        Within($"{key}.input_price", choice.InputPrice, 0),
        Within($"{key}.cached_input_price", choice.CachedInputPrice, 0),
        Within($"{key}.output_price", choice.OutputPrice, 0),
        Require(key, choice.InputPrice.HasValue == choice.OutputPrice.HasValue,
            "one price alone would understate the cost. Give both input_price and output_price."),
    ];

    static IEnumerable<Problem> Unpriced(RunSettings run) => run.Model.Mix
        .Where(choice => run.Budget.Cost is not null && choice is { Weight: > 0, InputPrice: null })
        .Where(choice => ModelName.Parse(choice.Name) is { IsMetered: true, Provider: not Provider.Ollama })
        .Select(choice => new Problem("budget.cost",
            $"{choice.Name} has no prices, so its cost cannot be counted. " +
            "Give it input_price and output_price, per million tokens, in the configuration file."));

    // The address is not repeated, in case it holds a secret.
    static Problem? Address(string key, string? address) => Require(key,
        address is null || Uri.TryCreate(address, UriKind.Absolute, out var uri) &&
            uri is { Scheme: "http" or "https", UserInfo: "" } && !SecretParameter().IsMatch(uri.Query),
        "use an http or https address with no password or key in it, such as http://localhost:8000/v1.");

    [GeneratedRegex("(key|token|secret|password|sig|code|auth)=", RegexOptions.IgnoreCase)]
    private static partial Regex SecretParameter();

    static Problem? Within(string key, double? value, double least, double most = double.MaxValue) => Require(key,
        value is null || value >= least && value <= most,
        $"{value} is out of range. Use {(most == double.MaxValue ? $"{least} or more" : $"{least} to {most}")}.");

    static Problem? Positive(string key, double? value) =>
        Require(key, value is null or (> 0 and <= double.MaxValue), $"{value} is out of range. Use more than 0.");

    static Problem? Require(string key, bool holds, string cause) => holds ? null : new(key, cause);

    /// <param name="Key">The setting's full key, with list items counted from 1: model.mix[2].weight.</param>
    /// <param name="Cause">What is wrong, and the way out.</param>
    public sealed record Problem(string Key, string Cause);
}

using System.Text.Encodings.Web;
using System.Text.Json;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evolution.Fitness;
using RankEvolve.Evolution.Islands;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Prompts;

/// <summary>Writes each step's prompt. It knows only the training queries.</summary>
sealed class PromptBuilder
{
    static readonly JsonSerializerOptions OneLine = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    readonly PromptSettings settings;
    readonly Templates templates;
    readonly string[] systemMessages;

    public PromptBuilder(RunSettings run, IReadOnlyList<Dataset> training, IEnumerable<string> seeds)
    {
        settings = run.Prompt;
        templates = new Templates(settings.Templates);
        var datasets = string.Join('\n', training.Select(Describe));
        var selection = run.Search is { Parsimony: 0, RiskAversion: 0, Pooling: 0, Smoothing: false } ? ""
            : templates.Fill(
                "selection.md",
                ("parsimony", $"{run.Search.Parsimony}"),
                ("risk_aversion", $"{run.Search.RiskAversion}"),
                ("pooling", $"{run.Search.Pooling}"),
                ("smoothing", run.Search.Smoothing ? "averaged over each quarter of its cutoff" : "at its cutoff"));
        systemMessages =
        [
            .. seeds.Select(seed => templates.Fill(
                "system.md",
                ("goal", settings.SystemMessage ?? templates.Fill("goal.md")),
                ("objective", new Objective(run.Objective).ToString()),
                ("selection", selection),
                ("datasets", datasets),
                ("freedom", templates.Fill($"{SeedLimits.KindOf(seed).ToString().ToLowerInvariant()}.md")),
                ("api", ApiReference.Text))),
        ];
    }

    /// <param name="parent">The program to change.</param>
    /// <param name="ancestor">What the parent's own parent measured, if it has one.</param>
    /// <param name="best">The island's best other programs.</param>
    /// <param name="sampled">Others of the island, at random.</param>
    /// <param name="tried">The changes that were tried, with their results.</param>
    public Prompt For(
        Candidate parent, Measurement? ancestor, IEnumerable<Candidate> best, IEnumerable<Candidate> sampled,
        IEnumerable<string> tried)
    {
        var others = best.Select(p => Other("Among the best", p)).Concat(sampled.Select(p => Other("At random", p)));
        return new Prompt(systemMessages[parent.Origin], templates.Fill(
            "user.md",
            ("others", OrNone(others, "\n\n")),
            ("tried", OrNone(tried.Select(line => $"- {line}"), "\n")),
            ("misses", OrNone(
                parent.Measurement.Misses.Select(miss => "    " + JsonSerializer.Serialize(miss, OneLine)), "\n")),
            ("parent", Show(
                "To change", parent, Results(parent.Measurement, ancestor, "its parent"), "csharp", parent.Code))));

        string Other(string role, Candidate program)
        {
            var results = Results(program.Measurement, parent.Measurement, "the current program");
            var diff = CodeDiff.Between(parent.Code, program.Code, context: 1);
            return diff.Length < program.Code.Length
                ? Show(role, program, results, "diff", diff)
                : Show(role, program, results, "csharp", program.Code);
        }
    }

    static string OrNone(IEnumerable<string> items, string between) =>
        string.Join(between, items) is { Length: > 0 } text ? text : "None.";

    static string Describe(Dataset dataset)
    {
        var documents = dataset.Parts.Sum(part => part.Index.Count);
        var words = dataset.Parts.Sum(part => (double)part.Index.Data.Words.Tokens.Length) / Math.Max(documents, 1);
        var titled = dataset.Parts.Any(part => part.Index.Data.TitleLengths.Span.ContainsAnyExcept(0));
        var queries = dataset.Parts.SelectMany(part =>
            part.Queries.Select(q => (part.Index.Parse(q.Text).Words.Length, q.Relevant.Count))).ToList();
        return $"- {dataset.Name}{(dataset.Weight == 1 ? "" : $" (weight {dataset.Weight})")}: {documents:N0} "
            + "documents of "
            + $"{words:F0} words, {(titled ? "with" : "without")} titles; {queries.Count:N0} queries of "
            + $"{queries.Average(q => q.Length):F1} words, with {queries.Average(q => q.Count):F1} relevant documents";
    }

    string Show(string role, Candidate program, string results, string language, string code) => templates.Fill(
        "program.md",
        ("title",
            $"{role}: {(program.Step > 0 ? $"step {program.Step}" : "a seed")}, fitness {program.Fitness:F4}, "
            + $"{program.Shape.Size} tokens"),
        ("results", results),
        ("language", language),
        ("code", code.TrimEnd()));

    string Results(Measurement measurement, Measurement? other, string otherName)
    {
        var heading = $"nDCG@10, Recall@100{(settings.ShowLatency ? " and latency a query" : "")}"
            + (other is null ? ":" : $", with the change from {otherName}:");
        var rows = measurement.Datasets.Select((row, i) =>
            $"- {row.Name}: {Figure(row.Ndcg10, other?.Datasets[i].Ndcg10)}, "
            + Figure(row.Recall100, other?.Datasets[i].Recall100)
            + (settings.ShowLatency ? $", {row.QueryMs / row.Queries:F3} ms" : ""));
        return string.Join('\n', rows.Prepend(heading));

        static string Figure(double value, double? from) =>
            from is null ? $"{value:F4}" : $"{value:F4} ({(value - from)?.Signed()})";
    }
}

using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Evolution.Prompts;

/// <summary>Writes each step's prompt. It knows only the training queries.</summary>
sealed class PromptBuilder
{
    // Programs beside the parent are left out, last first, to stay within this.
    const int UsualBytes = 30_000;

    static readonly JsonSerializerOptions OneLine = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    readonly PromptSettings settings;
    readonly Templates templates;
    readonly Objective objective;
    readonly Scored baseline;
    readonly (string Slot, string Value)[] context;
    readonly string[] systemMessages;
    readonly string[] focuses;
    readonly string evidence;

    /// <summary>The first seed is the baseline.</summary>
    public PromptBuilder(RunSettings run, IReadOnlyList<Dataset> training, IReadOnlyList<Scored> seeds)
    {
        (settings, objective, baseline) = (run.Prompt, new Objective(run), seeds[0]);
        templates = new Templates(settings.Templates);
        focuses = templates.Fill("focus.md").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var datasets = string.Join('\n', training.Select(DatasetDescription.Of));
        var (notes, hidden) = EvidenceBriefing.Of(run, training, templates);
        evidence = string.Concat(notes.Select(note => $"\n\n{note}"));
        var meritIsFitness = run.Search is { Parsimony: 0, RiskAversion: 0, Pooling: 0, Smoothing: false };
        var selection = meritIsFitness ? "" : templates.Fill(
            "selection.md",
            ("parsimony", $"{run.Search.Parsimony}"),
            ("risk_aversion", $"{run.Search.RiskAversion}"),
            ("pooling", $"{run.Search.Pooling}"),
            ("smoothing", run.Search.Smoothing ? "averaged over each quarter of its cutoff" : "at its cutoff"));
        context =
        [
            ("goal", settings.SystemMessage ?? templates.Fill("goal.md")),
            ("objective", objective.ToString()),
            ("selection", selection),
            ("datasets", datasets),
            ("api", ApiReference.Without(hidden)),
        ];
        systemMessages = [.. seeds.Select(seed => Briefing("system.md", seed))];
    }

    /// <summary>A template filled with the goal, the objective, the datasets, a seed's limits and the API.</summary>
    public string Briefing(string template, Scored seed) => templates.Fill(
        template,
        [.. context, ("freedom", templates.Fill($"{SeedLimits.KindName(seed.Code)}.md") + evidence)]);

    /// <param name="step">Steps that are in flight together get different misses and a different focus.</param>
    /// <param name="parent">The program to change.</param>
    /// <param name="best">The best other programs.</param>
    /// <param name="sampled">Others at random.</param>
    /// <param name="history">What was tried, and what came of it.</param>
    public Prompt For(int step, Scored parent, IEnumerable<Scored> best, IEnumerable<Scored> sampled, History history)
    {
        List<string> others =
            [.. best.Select(one => Other("Among the best", one)), .. sampled.Select(one => Other("At random", one))];
        var (misses, shown) = (parent.Measurement.Misses, settings.FailingQueries);
        var prompt = Write();
        while (others.Count > 1 && Encoding.UTF8.GetByteCount(prompt.System + prompt.User) > UsualBytes)
        {
            others.RemoveAt(others.Count - 1);
            prompt = Write();
        }
        return prompt;

        Prompt Write() => new(systemMessages[parent.Origin], templates.Fill(
            "user.md",
            ("others", OrNone(others, "\n\n")),
            ("tried", OrNone(history.TriedOn(parent.Step).Select(line => $"- {line}"), "\n")),
            ("misses", OrNone(
                misses.Concat(misses).Skip((step - 1) * shown % Math.Max(misses.Count, 1))
                    .Take(Math.Min(shown, misses.Count))
                    .Select(miss => "    " + JsonSerializer.Serialize(miss, OneLine)),
                "\n")),
            ("baseline", AgainstBaseline(parent)),
            ("parts", OrNone(history.Lineage(parent.Step).Select(line => $"- {line}"), "\n")),
            ("parent", Show("To change", parent, Results(parent, baseline, "the baseline"), "csharp", parent.Code)),
            ("focus", Focus(step, history))));

        string Other(string role, Scored program)
        {
            var results = Results(program, parent, "the current program");
            var diff = CodeDiff.Between(parent.Code, program.Code, context: 1);
            return diff.Length < program.Code.Length
                ? Show(role, program, results, "diff", diff)
                : Show(role, program, results, "csharp", program.Code);
        }
    }

    static string OrNone(IEnumerable<string> items, string between) =>
        string.Join(between, items) is { Length: > 0 } text ? text : "None.";

    string Focus(int step, History history)
    {
        var usual = focuses.Length == 0 ? "" : focuses[(step - 1) % focuses.Length];
        return history.Tacks.For(step) switch
        {
            (Asks: true, _) => $"{usual}\n\n{templates.Fill("stalled.md")}",
            (_, { } line) => templates.Fill("tack.md", ("tack", line)),
            _ => usual,
        };
    }

    string AgainstBaseline(Scored parent)
    {
        var text = $"{baseline.Idea} has a fitness of {baseline.Fitness:F4}.";
        if (parent.Step == baseline.Step)
            return $"{text} It is the current program.";
        var behind = parent.Measurement.Datasets.Zip(baseline.Measurement.Datasets)
            .Where(pair => Math.Round(pair.First.Quality - pair.Second.Quality, 4) < 0)
            .Select(pair => $"{pair.First.Name} ({(pair.First.Quality - pair.Second.Quality).Signed()})");
        text += $" Datasets on which the current program loses to it: {OrNone(behind, ", ").TrimEnd('.')}.";
        if ((parent.Measurement.PerQuery, baseline.Measurement.PerQuery) is not ({ } own, { } other))
            return text;
        var test = PairedTest.Of(other.Blend(objective.Terms), own.Blend(objective.Terms));
        return $"{text} It wins {test.Wins:N0} queries and loses {test.Losses:N0}.";
    }

    string Show(string role, Scored program, string results, string language, string code) => templates.Fill(
        "program.md",
        ("title",
            $"{role}: {(program.Step > 0 ? $"step {program.Step}" : "a seed")}, fitness {program.Fitness:F4}, "
            + $"{program.Size} tokens"),
        ("results", results),
        ("language", language),
        ("code", code.TrimEnd()));

    string Results(Scored program, Scored against, string name)
    {
        var other = program.Step == against.Step ? null : against.Measurement;
        var heading = $"nDCG@10, Recall@100{(settings.ShowLatency ? " and latency a query" : "")}"
            + (other is null ? ":" : $", with the change from {name}:");
        var rows = program.Measurement.Datasets.Select((row, i) =>
            $"- {row.Name}: {Figure(row.Ndcg10, other?.Datasets[i].Ndcg10)}, "
            + Figure(row.Recall100, other?.Datasets[i].Recall100)
            + (settings.ShowLatency ? $", {row.QueryMs / row.Queries:F3} ms" : ""));
        return string.Join('\n', rows.Prepend(heading));

        static string Figure(double value, double? from) =>
            from is null ? $"{value:F4}" : $"{value:F4} ({(value - from)?.Signed()})";
    }
}

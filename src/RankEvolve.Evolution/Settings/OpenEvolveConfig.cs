using Quickenshtein;
using YamlDotNet.RepresentationModel;

namespace RankEvolve.Evolution.Settings;

/// <summary>Reads an OpenEvolve configuration, to which keys of our own may have been added.</summary>
sealed class OpenEvolveConfig
{
    public static readonly IReadOnlyDictionary<string, string> Equivalents = new Dictionary<string, string>
    {
        ["max_iterations"] = "budget.steps",
        ["random_seed"] = "random_seed",
        ["max_code_length"] = "limits.max_code_length",
        ["early_stopping_patience"] = "budget.plateau",
        ["llm.api_base"] = "model.base_url",
        ["llm.temperature"] = "model.temperature",
        ["llm.max_tokens"] = "model.max_tokens",
        ["llm.timeout"] = "model.timeout_seconds",
        ["llm.reasoning_effort"] = "model.reasoning_effort",
        ["prompt.system_message"] = "prompt.system_message",
        ["prompt.num_top_programs"] = "prompt.top_programs",
        ["prompt.num_diverse_programs"] = "prompt.random_programs",
        ["database.population_size"] = "search.population_size",
        ["database.archive_size"] = "search.archive_size",
        ["database.num_islands"] = "search.islands",
        ["database.migration_interval"] = "search.migration_interval",
        ["database.migration_rate"] = "search.migration_rate",
        ["database.exploration_ratio"] = "search.explore",
        ["database.exploitation_ratio"] = "search.exploit",
        ["database.feature_bins"] = "search.bins",
        ["evaluator.timeout"] = "limits.timeout_seconds",
        ["evaluator.memory_limit_mb"] = "limits.memory_mb",
        ["evaluator.parallel_evaluations"] = "search.parallel",
    };

    static readonly string[] ModelKeys =
    [
        "llm.models", "llm.primary_model", "llm.primary_model_weight", "llm.secondary_model",
        "llm.secondary_model_weight", "llm.manual_mode",
    ];

    static readonly string[] OwnKeys =
    [
        // OpenEvolve's "language" is the programming language.
        .. SettingsBinder.Keys(typeof(RunSettings)).Keys.Except(["language"]),
        .. SettingsBinder.Keys(typeof(PromptSettings)).Keys.Select(key => $"prompt.{key}"),
        .. SettingsBinder.Shorthands.Keys,
    ];

    readonly List<string> idle = [];
    readonly Dictionary<string, ConfigNode> models = [];

    public static bool Recognises(ConfigNode root) =>
        root.Entries.Any(entry => entry.Name is "max_iterations" or "llm" or "database" or "evaluator");

    public static RunSettings Read(ConfigNode root, SettingsBinder binder, Action<string> notice)
    {
        var config = new OpenEvolveConfig();
        var entries = root.Entries.SelectMany(entry =>
            entry.Name is "llm" or "prompt" or "database" or "evaluator" ? entry.Entries : [entry]);
        foreach (var entry in entries)
            config.Take(entry, binder);
        if (config.Mix() is { Children.Count: > 0 } mix)
            binder.Set("model.mix", root.Entries.First(entry => entry.Name == "llm") with { Yaml = mix });

        if (config.idle.Count > 0)
        {
            var keyed = config.idle.Exists(key => key.EndsWith("api_key", StringComparison.Ordinal));
            notice($"{root.File} is an OpenEvolve configuration. These keys have no effect here: " +
                $"{string.Join(", ", config.idle.Distinct())}." + (keyed ? " The key comes from OPENAI_API_KEY." : ""));
        }

        // OpenEvolve draws exploration first, and exploitation gets at most what is left.
        var search = binder.Settings.Search;
        return search.Explore + search.Exploit > 1 + 1e-9 && search.Exploit <= 1
            ? binder.Settings with { Search = search with { Exploit = 1 - search.Explore } }
            : binder.Settings;
    }

    void Take(ConfigNode entry, SettingsBinder binder)
    {
        if (Equivalents.TryGetValue(entry.Key, out var key))
        {
            if (IsUnset(entry) && key != "model.temperature")
                return;
            if (HasNoEquivalentValue(entry))
                idle.Add(entry.Key);
            else
                binder.Set(key, entry);
        }
        else if (ModelKeys.Contains(entry.Key))
        {
            if (!IsUnset(entry))
                models[entry.Name] = entry;
        }
        else if (OwnKeys.Contains(entry.Key))
        {
            binder.Set(SettingsBinder.Shorthands.GetValueOrDefault(entry.Key, entry.Key), entry);
        }
        else
        {
            var meant = Equivalents.Keys.Concat(ModelKeys).Concat(OwnKeys)
                .FirstOrDefault(known => Levenshtein.GetDistance(known, entry.Key) <= (known.Length > 8 ? 2 : 1));
            idle.Add(meant is null ? entry.Key : throw entry.Error($"there is no such key. Did you mean \"{meant}\"?"));
        }
    }

    static bool IsUnset(ConfigNode entry) => entry.IsNull || entry.Yaml is YamlScalarNode { Value: "" };

    static bool HasNoEquivalentValue(ConfigNode entry) => entry.Key switch
    {
        "database.feature_bins" => entry.IsMapping, // a count for each axis
        "prompt.system_message" => !entry.Text.Any(char.IsWhiteSpace), // the name of a template
        "early_stopping_patience" => entry.Number <= 0, // stops on an event
        _ => false,
    };

    /// <summary>The models as our own file would list them. OpenEvolve speaks OpenAI's protocol to each.</summary>
    YamlSequenceNode Mix()
    {
        if (models.GetValueOrDefault("manual_mode") is { Flag: true })
            return new(new YamlScalarNode("exchange"));

        var mix = new YamlSequenceNode();
        foreach (var model in models.GetValueOrDefault("models")?.Items ?? [])
        {
            var keys = model.Entries.Where(entry => !IsUnset(entry)).ToDictionary(entry => entry.Name);
            var name = keys.GetValueOrDefault("name") ?? throw model.Error("\"name\" is missing. Add it.");
            var choice = Choice(name, keys.GetValueOrDefault("weight")?.Number ?? 1);
            if (keys.TryGetValue("api_base", out var address))
                choice.Add("base_url", address.Yaml);
            mix.Add(choice);
            idle.AddRange(keys.Keys.Except(["name", "weight", "api_base"]).Select(key => $"llm.models.{key}"));
        }
        foreach (var (key, weight) in new[] { ("primary_model", 1), ("secondary_model", 0.2) })
        {
            if (models.TryGetValue(key, out var name))
                mix.Add(Choice(name, models.GetValueOrDefault($"{key}_weight")?.Number ?? weight));
        }
        return mix;
    }

    static YamlMappingNode Choice(ConfigNode name, double weight) =>
        new() { { "name", $"openai/{name.Text}" }, { "weight", FormattableString.Invariant($"{weight}") } };
}

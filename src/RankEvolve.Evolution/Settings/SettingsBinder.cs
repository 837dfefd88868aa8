using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using RankEvolve.Data;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Settings;
using YamlDotNet.RepresentationModel;

namespace RankEvolve.Evolution.Settings;

/// <summary>
/// Fills the settings records from YAML. Keys come from the records' properties, so a setting cannot exist without a
/// key, nor a key without a setting.
/// </summary>
sealed class SettingsBinder
{
    public static readonly IReadOnlyDictionary<string, string> Shorthands = new Dictionary<string, string>
    {
        ["seed"] = "seeds",
        ["dataset"] = "datasets",
        ["steps"] = "budget.steps",
        ["base_url"] = "model.base_url",
        ["system_message"] = "prompt.system_message",
    };

    // What a record's value means when it is not a mapping.
    static readonly Dictionary<Type, string> MainKeys = new()
    {
        [typeof(ModelSettings)] = "mix",
        [typeof(ModelChoice)] = "name",
        [typeof(DatasetSpec)] = "source",
        [typeof(FileSpec)] = "path",
        [typeof(ObjectiveSettings)] = "metrics",
    };

    static readonly Dictionary<string, PropertyInfo> TopKeys = Keys(typeof(RunSettings));

    readonly Dictionary<string, ConfigNode> origins = [];

    public RunSettings Settings { get; init; } = new();

    public static Dictionary<string, PropertyInfo> Keys(Type record) =>
        record.GetProperties().Where(property => property.CanWrite).ToDictionary(property => Snake(property.Name));

    public RunSettings Read(ConfigNode root)
    {
        foreach (var entry in root.Entries)
            Set(Shorthands.GetValueOrDefault(entry.Name, entry.Name), entry);
        return Settings;
    }

    /// <summary>Gives the setting with this full key the node's value.</summary>
    public void Set(string key, ConfigNode node)
    {
        if (key == "seeds" && node.Yaml is YamlScalarNode && long.TryParse(node.Text, out _))
            throw node.Error("this names the ranker to start from, such as bm25. For a number, use random_seed.");
        if (key.Split('.', 2) is [var section, var name] && TopKeys.TryGetValue(section, out var owner))
            Set(owner.GetValue(Settings)!, $"{section}.", name, node);
        else
            Set(Settings, "", key, node);
    }

    /// <summary>Where the setting, or else the nearest thing that holds it, was written.</summary>
    public ConfigNode? Origin(string key) => origins.GetValueOrDefault(key) ??
        (key.LastIndexOfAny(['.', '[']) is > 0 and var end ? Origin(key[..end]) : null);

    void Set(object owner, string prefix, string name, ConfigNode node)
    {
        var key = prefix + name;
        var property = Keys(owner.GetType()).GetValueOrDefault(name) ?? throw Unknown(node, owner.GetType());
        if (origins.TryGetValue(key, out var first))
            throw node.Error($"{first.Key} on line {first.Line} already sets this. Keep one of the two.");
        origins[key] = node;

        if (IsSection(property.PropertyType))
            Fill(property.GetValue(owner)!, key, node);
        else if (node.IsNull && new NullabilityInfoContext().Create(property).WriteState == NullabilityState.Nullable)
            property.SetValue(owner, null);
        else
            property.SetValue(owner, Convert(property.PropertyType, key, node));
    }

    object Fill(object record, string key, ConfigNode node)
    {
        if (!node.IsMapping && !node.IsNull && MainKeys.TryGetValue(record.GetType(), out var main))
        {
            Set(record, $"{key}.", main, node);
            return record;
        }

        // A single model's name and prices may stand in the model section itself.
        var inline = node.Entries.ToLookup(entry =>
            record is ModelSettings && entry.Name != "base_url" && Keys(typeof(ModelChoice)).ContainsKey(entry.Name));
        foreach (var entry in inline[false])
            Set(record, $"{key}.", entry.Name, entry);
        if (inline[true].Any())
        {
            var choice = inline[true].Select(entry => KeyValuePair.Create(entry.KeyYaml, entry.Yaml));
            Set(record, $"{key}.", "mix", node with { Yaml = new YamlMappingNode(choice) });
        }

        foreach (var (name, property) in Keys(record.GetType()))
        {
            if (property.IsDefined(typeof(RequiredMemberAttribute)) && property.GetValue(record) is null)
                throw node.Error($"\"{name}\" is missing. Add it.");
        }
        return record;
    }

    object Convert(Type type, string key, ConfigNode node) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        var t when t == typeof(string) => node.Text,
        var t when t == typeof(bool) => node.Flag,
        var t when t == typeof(double) => node.Number,
        var t when t == typeof(int) => (int)node.WholeNumber(int.MaxValue),
        var t when t == typeof(long) => node.WholeNumber(1e15),
        var t when t == typeof(IReadOnlyDictionary<string, double>) => Weights(key, node),
        var t when t == typeof(IReadOnlyDictionary<string, string>) =>
            node.Entries.ToDictionary(entry => entry.Name, entry => entry.Text),
        { IsEnum: true } t => Choice(t, node),
        { GenericTypeArguments: [var item] } => List(item, key, node),
        var record => Fill(Activator.CreateInstance(record)!, key, node),
    };

    Array List(Type type, string key, ConfigNode node)
    {
        // "a, b" is a list, as it is on the command line.
        ConfigNode[] items = node is { Yaml: YamlScalarNode, IsNull: false }
            ? [.. node.Text.Split(',').Select(part => node with { Yaml = new YamlScalarNode(part) })]
            : [.. node.Items];
        var list = Array.CreateInstance(type, items.Length);
        foreach (var (i, item) in items.Index())
        {
            origins[$"{key}[{i + 1}]"] = item;
            list.SetValue(Convert(type, $"{key}[{i + 1}]", item), i);
        }
        return list;
    }

    Dictionary<string, double> Weights(string key, ConfigNode node)
    {
        if (!node.IsMapping && node.Name == "grades")
            throw node.Error("say what each is worth, as in { Exact: 2, Partial: 1, Irrelevant: 0 }.");
        if (!node.IsMapping)
        {
            var names = node.Items.Select(item => item.Text).Distinct().ToList();
            return names.ToDictionary(name => name, _ => 1.0 / names.Count);
        }
        foreach (var entry in node.Entries)
            origins[$"{key}.{entry.Name}"] = entry;
        return node.Entries.ToDictionary(entry => entry.Name, entry => entry.Number);
    }

    static object Choice(Type type, ConfigNode node)
    {
        var names = Enum.GetNames(type).Select(Snake).ToList();
        return names.Contains(node.Text, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse(type, node.Text, ignoreCase: true)
            : throw node.Error($"\"{node.Text}\" is not known. Use {string.Join(" or ", names)}.");
    }

    static InputException Unknown(ConfigNode node, Type record)
    {
        if (node.Name == "api_key")
            return node.Error("keys do not belong in this file. Set OPENAI_API_KEY or ANTHROPIC_API_KEY instead.");

        List<string> here = [.. Keys(record).Keys];
        if (record == typeof(RunSettings))
            here.AddRange(Shorthands.Keys);
        if (record == typeof(ModelSettings))
            here = [.. here.Union(Keys(typeof(ModelChoice)).Keys)];
        var home = TopKeys.FirstOrDefault(section =>
            IsSection(section.Value.PropertyType) && Keys(section.Value.PropertyType).ContainsKey(node.Name)).Key;
        var advice = home is not null ? $" It belongs under \"{home}:\"."
            : TopKeys.ContainsKey(node.Name) ? " It belongs at the top level, with no indent."
            : Spelling.Suggest(node.Name, here) is { Length: > 0 } nearest ? nearest
            : $" The keys here are {string.Join(", ", here)}.";
        return node.Error($"there is no such key.{advice}");
    }

    static bool IsSection(Type type) => type.Name.EndsWith("Settings", StringComparison.Ordinal);

    static string Snake(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);
}

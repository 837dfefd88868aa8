using System.Globalization;
using RankEvolve.Evaluation;
using YamlDotNet.RepresentationModel;

namespace RankEvolve.Evolution.Settings;

/// <summary>A value in a configuration file, with the place and the key under which the user wrote it.</summary>
sealed record ConfigNode(string File, long Line, string Key, YamlNode Yaml)
{
    public YamlNode KeyYaml { get; private init; } = "";

    /// <summary>The last part of the key.</summary>
    public string Name => NameOf(KeyYaml);

    public bool IsMapping => Yaml is YamlMappingNode;

    public bool IsList => Yaml is YamlSequenceNode;

    public bool IsNull => Yaml is YamlScalarNode
    {
        Style: YamlDotNet.Core.ScalarStyle.Plain, Value: null or "" or "~" or "null" or "Null" or "NULL",
    };

    public string Text => Yaml is YamlScalarNode scalar && !IsNull && !string.IsNullOrWhiteSpace(scalar.Value)
        ? scalar.Value.Trim()
        : throw Error(Yaml is YamlScalarNode
            ? "the value is missing. Give one, or remove the line."
            : $"this takes one value, not a {(IsList ? "list" : "mapping")}.");

    public double Number =>
        double.TryParse(Text.Replace("_", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) &&
        double.IsFinite(number)
            ? number
            : throw Error($"\"{Text}\" is not a number. Use digits and a decimal point, with no unit or comma.");

    public bool Flag => Text.ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => throw Error($"\"{Text}\" is neither true nor false."),
    };

    /// <summary>A list's items. Any other value stands for a list of one.</summary>
    public IEnumerable<ConfigNode> Items => Yaml is YamlSequenceNode list
        ? list.Select((item, i) => new ConfigNode(File, item.Start.Line, $"{Key}[{i + 1}]", item))
        : IsNull ? [] : [this];

    /// <summary>A mapping's entries, with those that it merges in through <c>&lt;&lt;</c>.</summary>
    public IEnumerable<ConfigNode> Entries => EntriesOf(mergesLeft: 8).DistinctBy(entry => entry.Name);

    public long WholeNumber(double most) => double.IsInteger(Number) && Math.Abs(Number) <= most
        ? (long)Number
        : throw Error($"\"{Text}\" is not a whole number of at most {most:F0}.");

    public InputException Error(string cause) => new($"{File}, line {Line}: {(Key == "" ? "" : $"{Key}: ")}{cause}");

    IEnumerable<ConfigNode> EntriesOf(int mergesLeft)
    {
        if (IsNull)
            return [];
        if (Yaml is not YamlMappingNode mapping)
            throw Error("expected lines of the form \"key: value\", with a space after the colon.");
        if (mergesLeft == 0)
            throw Error("the mapping merges itself. Remove the << line.");

        var entries = mapping.Children.Select(entry => Child(entry.Key, entry.Value)).ToLookup(e => e.Name == "<<");
        return entries[false].Concat(entries[true]
            .SelectMany(merge => merge.Items)
            .SelectMany(merged => (merged with { Key = Key }).EntriesOf(mergesLeft - 1)));
    }

    ConfigNode Child(YamlNode key, YamlNode value) =>
        new(File, key.Start.Line, Key == "" ? NameOf(key) : $"{Key}.{NameOf(key)}", value) { KeyYaml = key };

    static string NameOf(YamlNode key) => (key as YamlScalarNode)?.Value?.Trim() ?? "?";
}

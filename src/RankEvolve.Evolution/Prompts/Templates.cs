using System.Text.RegularExpressions;
using RankEvolve.Evaluation;

namespace RankEvolve.Evolution.Prompts;

/// <summary>The prompt's wording: built-in files, each of which a file of the same name in a folder replaces.</summary>
sealed partial class Templates
{
    readonly Dictionary<string, string> texts = Embedded.Files.Names
        .Where(name => name.EndsWith(".md", StringComparison.Ordinal))
        .ToDictionary(name => name, Embedded.Files.Text);

    public Templates(string? folder)
    {
        if (folder is null)
            return;
        if (!Directory.Exists(folder))
            throw new InputException($"prompt.templates: there is no folder {folder}.");
        foreach (var path in Directory.GetFiles(folder, "*.md"))
        {
            var name = Path.GetFileName(path);
            if (!texts.TryGetValue(name, out var builtIn))
                throw new InputException(
                    $"{path} replaces no template. The templates are {string.Join(", ", texts.Keys.Order())}.");
            texts[name] = File.ReadAllText(path).ReplaceLineEndings("\n");
            if (Slots(texts[name]).Except(Slots(builtIn)).FirstOrDefault() is { } unknown)
                throw new InputException(
                    $"{path}: {unknown} stands for nothing. This template has: {string.Join(' ', Slots(builtIn))}");
        }
    }

    /// <summary>Fills the slots in one pass, so that a value which looks like a slot stays text.</summary>
    public string Fill(string name, params (string Slot, string Value)[] values) =>
        Slot().Replace(texts[name], slot => values.Single(v => v.Slot == slot.Groups[1].Value).Value).Trim();

    static IEnumerable<string> Slots(string text) => Slot().Matches(text).Select(slot => slot.Value);

    [GeneratedRegex(@"\{\{(\w+)\}\}")]
    private static partial Regex Slot();
}

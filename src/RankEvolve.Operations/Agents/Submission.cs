using System.ComponentModel;
using System.Text.Json.Serialization;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Operations.Agents;

/// <summary>One program, as an agent gives it.</summary>
sealed record Submission(
    [property: Description(Submission.AboutSource)] string? Source = null,
    [property: Description(Submission.AboutPatch)] string? Patch = null,
    [property: Description(Submission.AboutConstants)] Dictionary<string, double>? Constants = null,
    [property: Description(Submission.AboutParent)] int? Parent = null,
    [property: Description(Submission.AboutIdea)] string? Idea = null)
{
    public const string AboutSource = "A whole ranker file.";
    public const string AboutPatch = "Blocks to apply to the parent, each of the form\n" + Block.Form;
    public const string AboutConstants = "New values for named constants, set after any source or patch.";
    public const string AboutParent = "The step to change and to compare with. The default is the best so far.";
    public const string AboutIdea = "The change in a sentence.";

    [JsonIgnore]
    public bool IsEmpty => this is { Source: null, Patch: null, Constants: null or { Count: 0 } };

    [JsonIgnore]
    public string Description =>
        Idea is not null ? Evolution.Patches.Patch.Idea($"Idea: {Idea.ReplaceLineEndings(" ")}")
        : Constants is null ? ""
        : $"set {string.Join(", ", Constants.Select(constant => $"{constant.Key} to {constant.Value}"))}";

    /// <exception cref="PatchException">It does not apply.</exception>
    public string ApplyTo(string parent)
    {
        var code = (Source, Patch) switch
        {
            ({ } source, null) => source.ReplaceLineEndings("\n"),
            (null, { } patch) => Evolution.Patches.Patch.Apply(patch, parent),
            (null, null) => parent,
            _ => throw new PatchException("Give either source or patch, not both."),
        };
        try
        {
            var source = new RankerCode(code);
            var known = Constants is null ? [] : Constant.In(source);
            var names = string.Join(", ", known.Select(one => one.Name));
            return source.With((Constants ?? []).Select(wanted =>
                known.Find(one => one.Name == wanted.Key)?.Set(wanted.Value)
                ?? throw new PatchException($"There is no constant {wanted.Key}. There are: {names}.")));
        }
        catch (InputException markers)
        {
            throw new PatchException(markers.Message);
        }
    }
}

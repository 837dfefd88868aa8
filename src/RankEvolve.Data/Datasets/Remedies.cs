using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Ends a refusal with the lines of configuration that get past it.</summary>
static class Remedies
{
    const int MostOffered = 4;

    public static InputException Spelt(InputException error, DatasetSpec spec)
    {
        // A file inside an archive has no path to name.
        var possible = error.Remedies.Where(remedy => remedy.Ungraded.Count > 0 || Path.Exists(remedy.Path));
        var offer = Offer(possible.Select(remedy => Apply(remedy, spec)));
        return new InputException(error.Message + offer, error) { Lacks = error.Lacks };
    }

    /// <summary>Nothing if there is no spec. Paths are made absolute, so that the file may be saved anywhere.</summary>
    public static string Offer(IEnumerable<DatasetSpec> specs)
    {
        var anchored = specs.Take(MostOffered).Select(spec => spec.Anchor(Environment.CurrentDirectory));
        var texts = anchored.Select(spec => PinnedConfiguration.Of([spec]).TrimEnd()).ToList();
        if (texts.Count == 0)
            return "";
        var what = texts.Count == 1 ? "this" : "the right one of these";
        var blanks = texts.Exists(text => text.Contains(Remedy.Blank)) ? $", replace each {Remedy.Blank}," : "";
        return $"\nSave {what} as run.yaml{blanks} and add --config run.yaml:\n\n{string.Join("\n\n", texts)}";
    }

    /// <summary>The spec as it is once the user has followed the remedy.</summary>
    public static DatasetSpec Apply(Remedy remedy, DatasetSpec spec)
    {
        if (remedy.Ungraded.Count == 0)
            return PinnedConfiguration.With(spec, remedy.Kind, remedy.Path, remedy.Columns);
        var grades = new Dictionary<string, double>(spec.Grades ?? new Dictionary<string, double>());
        foreach (var word in remedy.Ungraded)
            grades.TryAdd(word, double.NaN);
        return spec with { Grades = grades };
    }
}

using System.Text.RegularExpressions;
using RankEvolve.Evaluation.Datasets;

namespace RankEvolve.Evolution.Settings;

/// <summary>Makes a configuration's paths absolute, so that it means the same from any working directory.</summary>
sealed partial class ConfigPaths(string folder)
{
    public RunSettings Resolve(RunSettings settings) => settings with
    {
        Seeds = [.. settings.Seeds.Select(Seed)],
        Datasets = [.. settings.Datasets.Select(Dataset)],
        HeldOut = [.. settings.HeldOut.Select(Dataset)],
        Prompt = settings.Prompt with { Templates = settings.Prompt.Templates is { } path ? Full(path) : null },
    };

    string Seed(string seed) => seed.EndsWith(".cs", StringComparison.OrdinalIgnoreCase) ? Full(seed) : seed;

    DatasetSpec Dataset(DatasetSpec dataset) => dataset with
    {
        Source = dataset.Source is { } source ? Source(source) : null,
        Documents = File(dataset.Documents),
        Queries = File(dataset.Queries),
        Judgments = File(dataset.Judgments),
    };

    // A catalog name looks like a relative path, so it is one only if it exists or is spelled as one.
    string Source(string source)
    {
        var split = Split().Match(source).Value;
        var path = Full(source[..^split.Length]);
        return source[0] is '.' or '~' || Path.Exists(path) ? path + split : source;
    }

    FileSpec? File(FileSpec? file) => file is null ? null : file with { Path = Full(file.Path) };

    string Full(string path) => path.StartsWith("~/", StringComparison.Ordinal)
        ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), path[2..])
        : Path.GetFullPath(path, folder);

    [GeneratedRegex(@"(?<=.):[\w-]+$")]
    private static partial Regex Split();
}

using RankEvolve.Data.Catalog;

namespace RankEvolve.Data.Datasets;

/// <summary>What a user's names stand for, and what results call each dataset. It opens no dataset.</summary>
static class DatasetNames
{
    /// <summary>The datasets that a spec stands for, each with the name that results give it.</summary>
    public static IEnumerable<(string Name, DatasetSpec Spec, DatasetAddress? Address)> Expand(DatasetSpec spec)
    {
        if (spec.Source is null)
        {
            var documents = spec.Documents?.Path
                ?? throw new InputException("A dataset needs a source, or its documents and judgments.");
            return [(spec.Name ?? OfPath(documents), spec, null)];
        }

        var address = DatasetAddress.Parse(spec.Source, Environment.CurrentDirectory);
        if (!address.IsName)
        {
            var path = DatasetAddress.Absolute(address.Location, Environment.CurrentDirectory);
            var located = Path.Exists(address.Location) ? address : address with { Location = path };
            return Path.Exists(path)
                ? [(spec.Name ?? OfPath(path) + address.Suffix, spec, located)]
                : throw new InputException(
                    $"\"{address.Location}\" is not a known dataset, a folder or a file."
                    + $"{Spelling.Suggest(address.Location, DatasetAddress.KnownNames)} "
                    + "`rankevolve datasets` lists the names.");
        }
        if ((spec.Documents ?? spec.Queries ?? spec.Judgments) is not null)
            throw new InputException($"\"{spec.Source}\" brings its own files. Give either its name or files.");

        var members = address.Location == SdkDocs.Suite
            ? SdkDocs.Group
            : BenchmarkCatalog.Public.Expand(address.Location);
        return members.Select(member => (
            (members.Count == 1 ? spec.Name : null) ?? member + address.Suffix,
            spec with { Source = member + address.Suffix },
            (DatasetAddress?)(address with { Location = member })));
    }

    /// <summary>A folder's name, or a file's without its extension.</summary>
    public static string OfPath(string path)
    {
        var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        return Directory.Exists(path)
            ? name
            : Path.GetFileNameWithoutExtension(name.EndsWith(".gz", StringComparison.Ordinal) ? name[..^3] : name);
    }
}

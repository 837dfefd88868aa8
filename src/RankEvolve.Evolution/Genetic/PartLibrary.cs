using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Genetic;

/// <summary>
/// The rankers whose parts a child can take: the best built-in one, and the files of rankers/parts for each column.
/// </summary>
/// <param name="fields">Those that every dataset of the run has.</param>
/// <param name="attributes">Likewise.</param>
sealed partial class PartLibrary(IEnumerable<string> fields, IEnumerable<string> attributes)
{
    const string BestBuiltIn = "rankevolve-2";

    static readonly Lazy<RankerCode> Text = new(() => new(Embedded.Files.Text("parts/text")));
    static readonly Lazy<RankerCode> Learned = new(() => new(Embedded.Files.Text("parts/learned")));
    static readonly ConcurrentDictionary<string, RankerCode> BuiltIn = [];

    public static PartLibrary Plain { get; } = new([], []);

    public bool HasEvolvedDonors { get; init; } = true;

    public bool Learns { get; init; }

    public List<DatasetColumn> Fields { get; } = DatasetColumn.All(fields);

    public List<DatasetColumn> Attributes { get; } = DatasetColumn.All(attributes);

    /// <summary>One for each of <see cref="Attributes"/>.</summary>
    public RankerCode[] Priors => field ??= [.. Attributes.Select(column => For("parts/attribute", column))];

    RankerCode[] FieldWeights => field ??= [.. Fields.Select(column => For("parts/field", column))];

    public static PartLibrary For(RunSettings settings)
    {
        return new(Shared(dataset => dataset.Fields), Shared(dataset => dataset.Attributes))
        {
            HasEvolvedDonors = settings.Search.Grafts,
            Learns = settings.Learning == true,
        };

        IEnumerable<string> Shared(Func<DatasetSpec, IEnumerable<string>> names) =>
            settings.Datasets.Concat(settings.HeldOut).Select(names).DefaultIfEmpty([])
                .Aggregate((all, next) => all.Intersect(next));
    }

    /// <summary>The name of a donor that is a built-in ranker.</summary>
    public static string? NameOf(RankerCode donor) => BuiltIn.FirstOrDefault(known => known.Value == donor).Key;

    public RankerCode[] ForText(Target? target)
    {
        RankerCode[] evolved = HasEvolvedDonors ? [Donor(target?.BestRanker ?? BestBuiltIn)] : [];
        RankerCode[] learned = Learns ? [Learned.Value] : [];
        return target is null ? [.. evolved, Text.Value, .. learned] : evolved;

        static RankerCode Donor(string name) => BuiltIn.GetOrAdd(name, _ => new(RankerSource.Resolve(name).Code));
    }

    public RankerCode[] ForColumns(bool ships) => ships ? Priors : [.. FieldWeights, .. Priors];

    static RankerCode For(string file, DatasetColumn column)
    {
        return new(Placeholder().Replace(Embedded.Files.Text(file), Filled));

        string Filled(Match found) =>
            found.Value switch { "Sample" => column.Stem, "sample" => column.Variable, _ => column.Literal };
    }

    [GeneratedRegex("""(?<=\()"sample"|(?<!")\b[Ss]ample""")]
    private static partial Regex Placeholder();
}

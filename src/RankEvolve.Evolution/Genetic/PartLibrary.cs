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
    static readonly Lazy<RankerCode[]> General =
        new(() => [new(RankerSource.Resolve("rankevolve-2").Code), new(Embedded.Files.Text("parts/text"))]);

    static readonly ConcurrentDictionary<Target, RankerCode> Shippable = [];

    public static PartLibrary Plain { get; } = new([], []);

    public List<DatasetColumn> Fields { get; } = DatasetColumn.All(fields);

    public List<DatasetColumn> Attributes { get; } = DatasetColumn.All(attributes);

    /// <summary>One for each of <see cref="Attributes"/>.</summary>
    public RankerCode[] Priors => field ??= [.. Attributes.Select(column => For("parts/attribute", column))];

    RankerCode[] FieldWeights => field ??= [.. Fields.Select(column => For("parts/field", column))];

    public static PartLibrary For(RunSettings settings)
    {
        return new(Shared(dataset => dataset.Fields), Shared(dataset => dataset.Attributes));

        IEnumerable<string> Shared(Func<DatasetSpec, IEnumerable<string>> names) =>
            settings.Datasets.Concat(settings.HeldOut).Select(names).DefaultIfEmpty([])
                .Aggregate((all, next) => all.Intersect(next));
    }

    public static RankerCode[] ForText(Target? target) => target is { } engine
        ? [Shippable.GetOrAdd(engine, _ => new(RankerSource.Resolve(engine.BestRanker).Code))]
        : General.Value;

    public RankerCode[] ForColumns(bool ships) => ships ? Priors : [.. FieldWeights, .. Priors];

    static RankerCode For(string file, DatasetColumn column) => new(Placeholder().Replace(Embedded.Files.Text(file), found =>
        found.Value switch { "Sample" => column.Stem, "sample" => column.Variable, _ => column.Literal }));

    [GeneratedRegex("""(?<=\()"sample"|(?<!")\b[Ss]ample""")]
    private static partial Regex Placeholder();
}

using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Targets;

namespace RankEvolve.Evolution.Genetic;

/// <summary>
/// The rankers whose parts a child can take: the best built-in one, and the files of rankers/parts for the evidence.
/// </summary>
/// <param name="fields">Those that every dataset of the run has.</param>
/// <param name="attributes">Likewise.</param>
sealed partial class PartLibrary(IEnumerable<string> fields, IEnumerable<string> attributes)
{
    const string BestBuiltIn = "rankevolve-2";

    static readonly ConcurrentDictionary<string, RankerCode> Files = [];
    static readonly ConcurrentDictionary<string, RankerCode> BuiltIn = [];

    public static PartLibrary Plain { get; } = new([], []);

    public bool HasEvolvedDonors { get; init; } = true;

    public bool Learns { get; init; }

    public bool HasVectors { get; init; }

    /// <summary>Those that every dataset of the run has.</summary>
    public List<DatasetColumn> Signals { get; init; } = [];

    public List<DatasetColumn> Fields { get; } = DatasetColumn.All(fields);

    public List<DatasetColumn> Attributes { get; } = DatasetColumn.All(attributes);

    /// <summary>One for each of <see cref="Attributes"/>.</summary>
    public RankerCode[] Priors => field ??= [.. Attributes.Select(column => For("parts/attribute", column))];

    /// <summary>The parts that read other queries' judgments.</summary>
    public RankerCode[] ForJudgments => HasVectors ? [File("learned"), File("learned-vectors")] : [File("learned")];

    RankerCode[] SignalWeights => field ??= [.. Signals.Select(ForSignal)];

    RankerCode[] FieldWeights => field ??= [.. Fields.Select(column => For("parts/field", column))];

    public static PartLibrary For(RunSettings settings)
    {
        List<DatasetSpec> datasets = [.. settings.Datasets, .. settings.HeldOut];
        var mayRead = settings.Target is null && datasets.Count > 0;
        return new(Shared(dataset => dataset.Fields), Shared(dataset => dataset.Attributes))
        {
            HasEvolvedDonors = settings.Search.Grafts,
            Learns = settings.Learning == true,
            HasVectors = mayRead && datasets.TrueForAll(dataset => (dataset.Vectors ?? dataset.Embed) is not null),
            Signals = mayRead ? DatasetColumn.All(Shared(dataset => dataset.Signals?.Keys ?? [])) : [],
        };

        IEnumerable<string> Shared(Func<DatasetSpec, IEnumerable<string>> names) =>
            datasets.Select(names).DefaultIfEmpty([]).Aggregate((all, next) => all.Intersect(next));
    }

    /// <summary>The name of a donor that is a built-in ranker.</summary>
    public static string? NameOf(RankerCode donor) => BuiltIn.FirstOrDefault(known => known.Value == donor).Key;

    public RankerCode[] ForText(Target? target)
    {
        RankerCode[] evolved = HasEvolvedDonors ? [Donor(target?.BestRanker ?? BestBuiltIn)] : [];
        RankerCode[] learned = Learns ? ForJudgments : [];
        RankerCode[] dense = HasVectors ? [File("vectors")] : [];
        return target is null ? [.. evolved, File("text"), .. learned, .. dense] : evolved;

        static RankerCode Donor(string name) => BuiltIn.GetOrAdd(name, _ => new(RankerSource.Resolve(name).Code));
    }

    public RankerCode[] ForColumns(bool ships) => ships ? Priors : [.. FieldWeights, .. Priors, .. SignalWeights];

    public static RankerCode ForSignal(DatasetColumn signal) => For("parts/signal", signal);

    static RankerCode File(string name) => Files.GetOrAdd(name, _ => new(Embedded.Files.Text($"parts/{name}")));

    static RankerCode For(string file, DatasetColumn column)
    {
        return new(Placeholder().Replace(Embedded.Files.Text(file), Filled));

        string Filled(Match found) =>
            found.Value switch { "Sample" => column.Stem, "sample" => column.Variable, _ => column.Literal };
    }

    [GeneratedRegex("""(?<=\()"sample"|(?<!")\bsample|Sample""")]
    private static partial Regex Placeholder();
}

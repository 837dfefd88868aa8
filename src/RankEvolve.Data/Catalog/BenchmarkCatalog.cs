using System.Globalization;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Catalog;

/// <summary>A file that a benchmark's or a model's publisher serves, with its MD5 or SHA-256 in hex.</summary>
sealed record RemoteFile(Uri Url, string Checksum)
{
    /// <summary>Where it is kept, if its name alone says too little.</summary>
    public string? Folder { get; init; }

    public string Algorithm => Checksum.Length == 32 ? "MD5" : "SHA-256";

    /// <summary>Its path in the downloads folder and on a mirror. BRIGHT uses each file name in two folders.</summary>
    public string RelativePath => Folder is null
        ? string.Concat(Url.Segments[^2] is "documents/" or "examples/" ? Url.Segments[^2..] : Url.Segments[^1..])
        : $"{Folder}/{Url.Segments[^1]}";

    public string ChecksumOf(string path) => Algorithm == "MD5" ? Digest.Md5OfFile(path) : Digest.Sha256OfFile(path);
}

/// <summary>
/// A public dataset. A BEIR dataset is one archive; the others list documents, queries and any judgments.
/// </summary>
sealed record Benchmark(string Name, int Documents, int Queries, IReadOnlyList<RemoteFile> Files)
{
    public string Suite => Name.Split('/')[0];

    /// <summary>The folder of the archive that is meant, for one of CQADupStack's forums.</summary>
    public string? Forum => Name.Split('/').ElementAtOrDefault(2);
}

/// <summary>The public benchmarks, by name and by group.</summary>
sealed class BenchmarkCatalog(IReadOnlyList<Benchmark> all)
{
    public const string Beir = "beir";
    public const string Bright = "bright";
    public const string TrecDl = "trec-dl";
    public const string PaperSeen = "paper-seen";
    public const string PaperHeldOut = "paper-held-out";

    static readonly string[] SeenInPaper =
    [
        "beir/arguana", "beir/fiqa", "beir/nfcorpus", "beir/scifact", "beir/scidocs", "beir/trec-covid",
        "bright/biology", "bright/earth_science", "bright/economics", "bright/pony", "bright/stackoverflow",
        "bright/theoremqa_theorems",
    ];

    public static IReadOnlyList<string> Groups { get; } = [PaperSeen, PaperHeldOut, Beir, Bright, TrecDl];

    public static BenchmarkCatalog Public { get; } = Load();

    public IReadOnlyList<Benchmark> All => all;

    public IEnumerable<string> Names => all.Select(benchmark => benchmark.Name).Concat(Groups);

    public Benchmark this[string name] => all.First(benchmark => benchmark.Name == name);

    /// <summary>A group's members, or else the name itself.</summary>
    public IReadOnlyCollection<string> Expand(string name)
    {
        var whole = all.Where(benchmark => benchmark.Forum is null);
        return name switch
        {
            PaperSeen => SeenInPaper,

            // The paper's figure for CQADupStack is that of the gaming forum alone.
            PaperHeldOut =>
            [
                .. whole.Select(benchmark => benchmark.Name).Except(SeenInPaper)
                    .Select(one => one == "beir/cqadupstack" ? $"{one}/gaming" : one),
            ],
            Beir or Bright or TrecDl => [.. whole.Where(one => one.Suite == name).Select(one => one.Name)],
            _ => [name],
        };
    }

    static BenchmarkCatalog Load()
    {
        using var table = new StreamReader(typeof(BenchmarkCatalog).Assembly.GetManifestResourceStream("catalog.tsv")!);
        var rows = table.ReadToEnd().Trim().Split('\n').Skip(1).Select(row => row.Split('\t')).ToList();

        // A file that is published under two names is fetched under the first.
        var urls = rows.DistinctBy(row => row[2]).ToDictionary(row => row[2], row => new Uri(row[1]));
        return new BenchmarkCatalog([.. rows.GroupBy(row => row[0]).Select(dataset => new Benchmark(
            dataset.Key,
            int.Parse(dataset.First()[3], CultureInfo.InvariantCulture),
            int.Parse(dataset.First()[4], CultureInfo.InvariantCulture),
            [.. dataset.Select(row => new RemoteFile(urls[row[2]], row[2]))]))]);
    }
}

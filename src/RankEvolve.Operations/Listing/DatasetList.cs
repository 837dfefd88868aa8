using RankEvolve.Data.Catalog;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;

namespace RankEvolve.Operations.Listing;

/// <summary>The datasets that are known by name, and what they take up on this machine.</summary>
sealed record DatasetList(string Home, long IndexBytes, List<ListedDataset> Datasets)
{
    public static DatasetList Read() => new(
        Data.Home.Folder,
        FileCache.Indexes(Data.Home.Folder).Size,
        [.. SdkDocs.Names.Select(BuiltIn), .. BenchmarkCatalog.Public.All.Select(Public)]);

    static ListedDataset BuiltIn(string name)
    {
        try
        {
            var source = SdkDocs.Read(name, SdkDocs.DotnetRoot);
            return new(name, source.Corpus.Read().Count(), source.Topics.Count, GroupsOf(name), "built in");
        }
        catch (InputException)
        {
            return new(name, null, null, GroupsOf(name), "needs the .NET SDK");
        }
    }

    static string[] GroupsOf(string builtIn) => SdkDocs.Group.Contains(builtIn) ? [SdkDocs.Suite] : [];

    static ListedDataset Public(Benchmark benchmark)
    {
        var files = benchmark.Files.Select(file => new FileInfo(Downloader.ForUser(null).PathOf(file))).ToList();
        var groups =
            BenchmarkCatalog.Groups.Where(group => BenchmarkCatalog.Public.Expand(group).Contains(benchmark.Name));
        return new(
            benchmark.Name,
            benchmark.Documents,
            benchmark.Queries,
            [.. groups],
            files.TrueForAll(file => file.Exists) ? ListedDataset.Downloaded : ListedDataset.NotDownloaded,
            files.Where(file => file.Exists).Sum(file => file.Length));
    }
}

sealed record ListedDataset(string Name, int? Documents, int? Queries, string[] Groups, string Status, long Bytes = 0)
{
    public const string Downloaded = "downloaded", NotDownloaded = "not downloaded";
}

using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using RankEvolve.Data.Catalog;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;

namespace RankEvolve.Tests.Datasets;

/// <summary>A scratch folder with its own cache and its own mirror of the catalog.</summary>
sealed class Loading : IDisposable
{
    readonly List<Benchmark> published = [];

    public TempFolder Folder { get; } = new();

    public List<string> Warnings { get; } = [];

    public string[] CachedIndexes => Directory.GetFiles(Folder["home/indexes"]);

    /// <summary>No test may reach the benchmarks' real hosts, so their mirror is a folder with nothing in it.</summary>
    [ModuleInitializer]
    internal static void StayOffline() =>
        Environment.SetEnvironmentVariable("RANKEVOLVE_MIRROR", Path.Combine(AppContext.BaseDirectory, "no-mirror"));

    public static RemoteFile Remote(string name, byte[] bytes) =>
#pragma warning disable CA5351 // The catalog's checksums are MD5.
        new(new Uri($"https://publisher.invalid/{name}"), Convert.ToHexStringLower(MD5.HashData(bytes)));
#pragma warning restore CA5351

    /// <summary>Gives a name of the catalog other content.</summary>
    public void Publish(string dataset, params (string Name, byte[] Bytes)[] files)
    {
        foreach (var (name, bytes) in files)
            File.WriteAllBytes(Folder.Write($"mirror/{name}", ""), bytes);
        published.Add(new Benchmark(dataset, 0, 0, [.. files.Select(file => Remote(file.Name, file.Bytes))]));
    }

    /// <summary>Writes a collection as three CSV files, given without their headers.</summary>
    public string Write(string name, string documents, string queries, string judgments)
    {
        Folder.Write($"{name}/corpus.csv", $"id,text\n{documents}");
        Folder.Write($"{name}/queries.csv", $"id,text\n{queries}");
        Folder.Write($"{name}/qrels.csv", $"qid,docid,grade\n{judgments}");
        return Folder[name];
    }

    public DatasetLoader Loader(Protocol protocol = Protocol.Standard, string language = "english") => new(
        protocol,
        language,
        threads: 1,
        Warnings.Add,
        Folder["home"],
        new BenchmarkCatalog(published),
        new Downloader(Folder["home/downloads"], Folder["mirror"]));

    public Task<IReadOnlyList<Dataset>> All(Protocol protocol, params string[] sources) =>
        Loader(protocol).LoadAsync(sources.Select(source => new DatasetSpec { Source = source }), default);

    public async Task<TestCollection> One(string source, Protocol protocol = Protocol.Standard) =>
        Assert.Single(Assert.Single(await All(protocol, source)).Parts);

    public async Task<string> Refusal(string source) =>
        (await Assert.ThrowsAsync<InputException>(() => One(source))).Message;

    public void Dispose() => Folder.Dispose();
}

static class CollectionAssertions
{
    public static string[] Ids(this TestCollection collection, IEnumerable<int> docs) =>
        [.. docs.Select(collection.Index.Id).Order(StringComparer.Ordinal)];

    public static int[] Docs(this TestCollection collection, params string[] ids) =>
        [.. ids.Select(collection.Index.Find)];
}

using RankEvolve.Data.Catalog;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Reads a dataset that is known by name, as its benchmark lays it out.</summary>
sealed class BenchmarkReader(BenchmarkCatalog catalog, Downloader downloader, Action<string> warn)
{
    // TREC DL's grade 1 is "related, but does not answer".
    const int TrecDlRelevanceLevel = 2;

    public async Task<DatasetSource> ReadAsync(
        string name, string split, DatasetSpec spec, CancellationToken cancellation)
    {
        var suite = name.Split('/')[0];
        if (split != CollectionFolder.DefaultSplit && suite != BenchmarkCatalog.Beir)
            throw new InputException($"{name} has only a test split. Leave out \":{split}\".");
        if (suite == SdkDocs.Suite && spec.Fields.Count + spec.Attributes.Count > 0)
            throw new InputException($"{name} has no columns to make fields or attributes of. Leave them out.");
        if (suite == SdkDocs.Suite)
            return new DatasetSource(name, suite, [SdkDocs.Read(name, SdkDocs.DotnetRoot)]);

        var benchmark = catalog[name];
        var files = new List<InputFile>();
        foreach (var file in benchmark.Files)
            files.Add(InputFile.OnDisk(await downloader.FetchAsync(file, cancellation)));
        var parts = suite switch
        {
            BenchmarkCatalog.Beir => Beir(benchmark, files[0], split, spec),
            BenchmarkCatalog.Bright => [Collection(name, spec, files[0], files[1], null)],
            _ => [Collection(name, spec, Archive.TarEntry(files[0], "collection.tsv"), files[1], files[2])],
        };
        return new DatasetSource(name, suite, [.. parts.Select(part => part with { HasOtherQueries = true })])
        {
            RelevanceLevel = suite == BenchmarkCatalog.TrecDl ? TrecDlRelevanceLevel : 0,
        };
    }

    List<CollectionSource> Beir(Benchmark benchmark, InputFile archive, string split, DatasetSpec spec)
    {
        var folder = new CollectionFolder(benchmark.Name, archive.Unpacked());
        if (benchmark.Forum is { } forum)
            folder = folder.Parts().Single(part => part.Name == forum).Folder;
        return new CollectionReader(spec, split, warn).Read(benchmark.Name, folder);
    }

    CollectionSource Collection(
        string name, DatasetSpec spec, InputFile documents, InputFile queries, InputFile? judgments) =>
        new CollectionReader(spec, CollectionFolder.DefaultSplit, warn).Read(name, documents, queries, judgments);
}

using RankEvolve.Data.Datasets;
using RankEvolve.Rankers;

namespace RankEvolve.Tests.Retrieval;

/// <summary>What is kept beside an index saves time, and changes no result.</summary>
public sealed class DerivedFileTests : IDisposable
{
    static readonly string[] Queries = Targets.Shop.Queries;

    readonly TempFolder folder = new();
    readonly string path;

    public DerivedFileTests() => SearchIndex.Build(Targets.Shop.Products).Save(path = folder["ab.index"]);

    string Derived => DerivedFiles.FolderOf(path);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_later_process_reads_it_and_writes_nothing()
    {
        Assert.Equal(Expected(Targets.Shop.Products), Saved());
        var written = Directory.GetFiles(Derived).ToDictionary(file => file, File.GetLastWriteTimeUtc);

        Assert.Equal(Expected(Targets.Shop.Products), Saved());

        Assert.NotEmpty(written);
        Assert.Equal(written, Directory.GetFiles(Derived).ToDictionary(file => file, File.GetLastWriteTimeUtc));
    }

    [Fact]
    public void Damaged_files_are_derived_again()
    {
        Saved();
        var random = new Random(1);
        foreach (var file in Directory.GetFiles(Derived))
        {
            var bytes = File.ReadAllBytes(file);
            bytes[random.Next(bytes.Length)] ^= 4;
            File.WriteAllBytes(file, random.Next(4) == 0 ? bytes[..random.Next(9)] : bytes);
        }

        Assert.Equal(Expected(Targets.Shop.Products), Saved());
    }

    [Fact]
    public void Another_index_at_the_same_path_does_not_use_them()
    {
        Saved();
        SearchIndex.Build(Targets.Shop.Notes).Save(path);

        Assert.Equal(Expected(Targets.Shop.Notes), Saved());
    }

    [Fact]
    public void A_folder_that_cannot_be_made_is_no_error()
    {
        File.WriteAllText(Derived, "");

        Assert.Equal(Expected(Targets.Shop.Products), Saved());
    }

    [Fact]
    public void The_cache_counts_them_and_evicts_them_with_their_index()
    {
        Saved();
        var cache = new FileCache(folder.Path, limitBytes: new FileInfo(path).Length);

        cache.Trim();

        Assert.Empty(Directory.GetFileSystemEntries(folder.Path));
    }

    static List<Hit> Expected(Document[] documents) => Hits(SearchIndex.Build(documents));

    static List<Hit> Hits(SearchIndex index)
    {
        var searcher = index.Use(corpus => new RankEvolve2(corpus));
        return [.. Queries.SelectMany(query => searcher.Search(query, 100))];
    }

    List<Hit> Saved()
    {
        using var index = SearchIndex.Open(path, isChecked: false, fewestToKeep: 1);
        return Hits(index);
    }
}

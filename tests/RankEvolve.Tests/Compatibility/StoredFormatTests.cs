using RankEvolve.Evolution.Store;
using RankEvolve.Rankers;

namespace RankEvolve.Tests.Compatibility;

/// <summary>
/// The files here were written from shop/ by the release that brought each format. Never remake them.
/// </summary>
public class StoredFormatTests
{
    static string Stored(string name) =>
        Path.Combine(TestData.Repository, "tests", "RankEvolve.Tests", "Compatibility", name);

    [Fact]
    public void An_index_of_version_1_opens_and_searches()
    {
        using var index = SearchIndex.Open(Stored("version-1.index"));

        Assert.Equal(12, index.Count);
        Assert.Equal("a4", index.Use(corpus => new RankEvolve1(corpus)).Search("small caps")[0].Id);
    }

    [Fact]
    public async Task A_run_of_version_1_opens_whole_and_resumes()
    {
        using var folder = new TempFolder();
        File.Copy(Stored("version-1.db"), folder["run.db"]);
        using (var store = RunStore.Open(folder.Path))
        {
            Assert.Equal([0, 1, 2, 3], store.Steps().Select(step => step.Step));
            Assert.Contains("class Bm25", store.Verdict.Code);
            Assert.Contains("SEARCH", store.Replies(1)[0].Reply.Text);
            store.Settings = store.Settings with { Datasets = [new() { Source = Stored("shop") }] };
        }

        var resumed = await Tool.RunAsync("resume", folder.Path, "--steps", "5", "--json");

        Assert.Equal(5, (int)resumed.Json["steps"]);
    }
}

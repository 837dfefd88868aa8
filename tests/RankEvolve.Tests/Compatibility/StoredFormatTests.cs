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
}

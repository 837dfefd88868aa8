using RankEvolve.Rankers;

namespace RankEvolve.Tests.Compatibility;

/// <summary>
/// The files here were written from shop/ and store/ by the release that brought each format. Never remake them.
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

    /// <summary>The hits are those that the release of version 2 gave.</summary>
    [Fact]
    public void An_index_of_version_2_keeps_its_fields_and_attributes()
    {
        using var index = SearchIndex.Open(Stored("version-2-fields.index"));
        Corpus seen = null;

        var hits = index.Use(corpus => new RankEvolve2(seen = corpus)).Search("red mug", top: 3);

        Assert.Equal(["p127 30.620", "p74 29.982", "p149 29.893"], hits.Select(hit => $"{hit.Id} {hit.Score:F3}"));
        Assert.Equal(["about", "name"], seen.FieldNames.Order());
        Assert.Equal(150, seen.Attribute("sales").Count);
    }

    /// <summary>The hits are those that the release of version 1 gave.</summary>
    [Theory]
    [InlineData("version-1.index")]
    [InlineData("version-2.index")]
    public void A_stored_index_and_its_saved_copy_give_the_hits_that_they_always_did(string name)
    {
        using var folder = new TempFolder();
        using var stored = SearchIndex.Open(Stored(name));
        stored.Save(folder["copy"]);
        using var copy = SearchIndex.Open(folder["copy"]);

        Assert.All([stored, copy], index => Assert.Equal(
            ["a4 16.643", "a7 5.997", "a10 5.997"],
            index.Use(corpus => new RankEvolve1(corpus)).Search("small caps", top: 3)
                .Select(hit => $"{hit.Id} {hit.Score:F3}")));
    }
}

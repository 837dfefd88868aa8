using RankEvolve.Targets;

namespace RankEvolve.Tests.Targets;

public sealed class WholeFolderTests : IDisposable
{
    readonly TempFolder root = new();

    public void Dispose() => root.Dispose();

    [Theory]
    [InlineData("out/b", "a")]
    [InlineData("out/mine", "a mine")]
    public void A_commit_leaves_no_old_file_beside_the_new_and_keeps_the_users_own(string other, string left)
    {
        root.Write("out/a", "old");
        root.Write("out/b", "old");
        root.Write(other, "old");

        using (var folder = new WholeFolder(root["out"], ["a", "b"]))
        {
            File.WriteAllText(folder["a"], "new");
            Assert.Equal("old", File.ReadAllText(root["out/a"]));
            folder.Commit();
        }

        Assert.Equal("new", File.ReadAllText(root["out/a"]));
        Assert.Equal(left.Split(' '), Names(root["out"]));
        Assert.Equal(["out"], Names(root[""]));
    }

    [Fact]
    public void A_draft_that_is_given_up_or_killed_leaves_nothing_for_the_next()
    {
        using (var failed = new WholeFolder(root["out"], ["a", "b"]))
            File.WriteAllText(failed["a"], "half");
        Assert.Empty(Names(root[""]));

        File.WriteAllText(new WholeFolder(root["out"], ["a", "b"])["a"], "half");
        using var next = new WholeFolder(root["out"], ["a", "b"]);
        next.Commit();

        Assert.Empty(Names(root["out"]));
    }

    static IEnumerable<string> Names(string folder) =>
        Directory.GetFileSystemEntries(folder).Select(Path.GetFileName).Order();
}

using RankEvolve.Data.Catalog;
using RankEvolve.Evaluation;

namespace RankEvolve.Tests.Datasets;

public sealed class DownloadTests : IDisposable
{
    static readonly byte[] Content = [.. Enumerable.Range(0, 1000).Select(i => (byte)(i % 251))];
    static readonly RemoteFile Remote = Loading.Remote("data/set.zip", Content);

    readonly TempFolder folder = new();
    readonly LoopbackMirror mirror = new(Content);

    public void Dispose()
    {
        mirror.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task A_cut_connection_resumes_where_it_stopped()
    {
        mirror.CutAfter = 400;

        Assert.Equal(Content, await Fetch(Remote));
        Assert.Equal([("/set.zip", 0), ("/set.zip", 400), ("/set.zip", 800)], mirror.Requests);
    }

    [Fact]
    public async Task Two_fetches_at_once_download_once()
    {
        Assert.All(await Task.WhenAll(Fetch(Remote), Fetch(Remote)), bytes => Assert.Equal(Content, bytes));
        Assert.Single(mirror.Requests);
    }

    [Theory]
    [InlineData(300, false, true)]
    [InlineData(300, true, false)]
    [InlineData(1000, false, false)]
    public async Task Whatever_an_earlier_run_left_ends_in_the_right_file(int length, bool wrong, bool ignoresRanges)
    {
        File.WriteAllBytes(folder["set.zip.part"], wrong ? new byte[length] : Content[..length]);
        mirror.IgnoresRanges = ignoresRanges;

        Assert.Equal(Content, await Fetch(Remote));
    }

    [Fact]
    public async Task A_wrong_checksum_leaves_nothing()
    {
        var error = await Assert.ThrowsAsync<IOException>(() => Fetch(Remote with { Checksum = new string('0', 32) }));

        Assert.Contains($"its MD5 is {Remote.Checksum}", error.Message);
        Assert.Empty(Directory.GetFiles(folder.Path));
    }

    [Fact]
    public async Task A_failure_says_which_file_to_put_where_and_that_file_is_then_checked_and_used()
    {
        mirror.CutAfter = 0;

        var error = await Assert.ThrowsAsync<IOException>(() => Fetch(Remote));
        Assert.Contains($"fetch {Remote.Url} yourself and save it as {folder["set.zip"]}", error.Message);

        File.WriteAllBytes(folder["set.zip"], Content[..10]);
        Assert.Contains(
            "not the published file", (await Assert.ThrowsAsync<InputException>(() => Fetch(Remote))).Message);

        File.WriteAllBytes(folder["set.zip"], Content);
        Assert.Equal(Content, await Fetch(Remote));
    }

    async Task<byte[]> Fetch(RemoteFile file) =>
        File.ReadAllBytes(await new Downloader(folder.Path, mirror.Url).FetchAsync(file, default));
}

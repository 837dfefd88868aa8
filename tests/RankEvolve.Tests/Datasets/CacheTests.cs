using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;

namespace RankEvolve.Tests.Datasets;

public sealed class CacheTests : IDisposable
{
    readonly Loading load = new();

    public void Dispose() => load.Dispose();

    [Fact]
    public async Task The_same_content_anywhere_is_analysed_once()
    {
        var first = await load.One(load.Write("a", "d1,cats", "q1,cats", "q1,d1,1"));
        var written = File.GetLastWriteTimeUtc(first.IndexPath);

        var second = await load.One(load.Write("b", "d1,cats", "q1,cats", "q1,d1,1"));

        Assert.Equal(first.Fingerprint, second.Fingerprint);
        Assert.Equal(written, File.GetLastWriteTimeUtc(Assert.Single(load.CachedIndexes)));
    }

    [Fact]
    public async Task An_edit_that_keeps_the_size_and_time_is_noticed()
    {
        var before = await load.One(load.Write("a", "d1,cats\nd2,dogs", "q1,cats", "q1,d1,1"));
        var time = File.GetLastWriteTimeUtc(load.Folder["a/corpus.csv"]);
        load.Write("a", "d1,cats\nd3,dogs", "q1,cats", "q1,d1,1");
        File.SetLastWriteTimeUtc(load.Folder["a/corpus.csv"], time);

        var after = await load.One(load.Folder["a"]);

        Assert.Equal(["d1", "d3"], after.Ids([0, 1]));
        Assert.NotEqual(before.Fingerprint, after.Fingerprint);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(0.99)]
    public async Task A_truncated_index_is_made_again(double share)
    {
        var path = load.Write("a", "d1,cats\nd2,dogs", "q1,cats", "q1,d1,1");
        var whole = File.ReadAllBytes((await load.One(path)).IndexPath);
        using var other = new Loading();
        var cut = other.Folder.Write($"home/indexes/{Path.GetFileName(load.CachedIndexes[0])}", "");
        File.WriteAllBytes(cut, whole[..(int)(whole.Length * share)]);

        Assert.Equal(whole, File.ReadAllBytes((await other.One(path)).IndexPath));
    }

    [Fact]
    public async Task An_index_with_a_flipped_bit_is_made_again()
    {
        var path = load.Write("a", "d1,cats\nd2,dogs", "q1,cats", "q1,d1,1");
        var whole = File.ReadAllBytes((await load.One(path)).IndexPath);
        using var other = new Loading();
        var bad = other.Folder.Write($"home/indexes/{Path.GetFileName(load.CachedIndexes[0])}", "");
        var letter = whole.AsSpan().IndexOf("c\0a\0t\0"u8);
        File.WriteAllBytes(bad, [.. whole[..letter], (byte)'b', .. whole[(letter + 1)..]]);

        Assert.Equal(whole, File.ReadAllBytes((await other.One(path)).IndexPath));
    }

    [Fact]
    public void A_large_files_hash_is_remembered_until_its_time_changes()
    {
        var path = load.Folder.Write("large", "a");
        using (var file = File.OpenWrite(path))
            file.SetLength(257L << 20);
        var (first, time) = (Digest.OfFile(path), File.GetLastWriteTimeUtc(path));
        using (var file = File.OpenWrite(path))
            file.WriteByte((byte)'b');

        File.SetLastWriteTimeUtc(path, time);
        Assert.Equal(first, Digest.OfFile(path));
        File.SetLastWriteTimeUtc(path, time.AddSeconds(1));
        Assert.NotEqual(first, Digest.OfFile(path));
    }

    [Fact]
    public void The_least_recently_used_files_go_first_and_a_held_one_stays()
    {
        var cache = new FileCache(load.Folder.Path, limitBytes: 30);
        foreach (var (age, hash) in "edcba".Index())
        {
            File.WriteAllBytes(cache.PathOf($"{hash}"), new byte[10]);
            File.SetLastAccessTimeUtc(cache.PathOf($"{hash}"), DateTime.UtcNow.AddHours(-1 - age));
        }
        using var held = cache.Hold("a");
        File.SetLastAccessTimeUtc(cache.PathOf("a"), DateTime.UtcNow.AddYears(-1));
        cache.Hold("b").Dispose();

        cache.Trim();

        Assert.Equal("abe", string.Concat("abcde".Where(hash => File.Exists(cache.PathOf($"{hash}")))));
    }
}

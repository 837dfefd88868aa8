using RankEvolve.Cluster.Server;
using RankEvolve.Data;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Cluster.Worker;

/// <summary>Fetches each corpus into the machine's index cache, and each query set into memory, once.</summary>
sealed class Downloads(ServerLink link, FileCache files)
{
    const int MostQuerySets = 1000;

    readonly Bucket bucket = Bucket.Inputs(link);
    readonly Dictionary<string, PackedQueries> querySets = [];
    readonly HashSet<string> sound = [];

    public string PathOf(string corpus) => files.PathOf(corpus);

    /// <summary>Keeps a corpus, or its vectors, at <see cref="PathOf"/> until disposed.</summary>
    /// <exception cref="ClusterException">The server has no sound copy.</exception>
    public async Task<IDisposable> HoldAsync(
        string hash, Func<string, IDisposable> open, CancellationToken cancellation)
    {
        if (TryHold(hash, open) is { } cached)
            return cached;

        var path = files.PathOf(hash);
        using var turn = await FileLock.AcquireAsync(path, cancellation);
        if (TryHold(hash, open) is { } fetchedMeanwhile)
            return fetchedMeanwhile;

        var name = Names.Corpus(hash);
        using (var whole = new WholeFile(path, draft: $"{path}.download"))
        {
            await using (var file = File.Create(whole.Draft))
                await FetchAsync(name, file, cancellation);
            whole.Commit();
        }
        var held = TryHold(hash, open) ?? throw await DiscardAsync(name);
        files.Trim();
        return held;
    }

    /// <exception cref="ClusterException">The server has no sound copy.</exception>
    public async Task<TSet> QueriesAsync<TSet>(string hash, Func<byte[], TSet> unpack, CancellationToken cancellation)
        where TSet : PackedQueries
    {
        if (querySets.GetValueOrDefault(hash) is TSet known)
            return known;

        using var content = new MemoryStream();
        await FetchAsync(Names.Queries(hash), content, cancellation);
        var queries = unpack(content.ToArray());
        if (queries.Hash != hash)
            throw await DiscardAsync(Names.Queries(hash));
        if (querySets.Count == MostQuerySets)
            querySets.Clear();
        querySets[hash] = queries;
        return queries;
    }

    IDisposable? TryHold(string hash, Func<string, IDisposable> open)
    {
        if (files.Hold(hash) is not { } hold)
            return null;
        try
        {
            if (!sound.Contains(hash))
                open(files.PathOf(hash)).Dispose();
            sound.Add(hash);
            return hold;
        }
        catch (InvalidDataException)
        {
            hold.Dispose();
            return null;
        }
    }

    async Task FetchAsync(string name, Stream target, CancellationToken cancellation)
    {
        if (!await link.PersistAsync(attempt => bucket.GetAsync(name, target, attempt), cancellation))
            throw await DiscardAsync(name);
    }

    // With the bad copy gone, the coordinator uploads a new one.
    async Task<ClusterException> DiscardAsync(string name)
    {
        await bucket.TryDeleteAsync(name);
        return new ClusterException($"{name} is missing or damaged in the object store at {link.Address}.");
    }
}

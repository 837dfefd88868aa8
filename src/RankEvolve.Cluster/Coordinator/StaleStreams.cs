using RankEvolve.Cluster.Server;

namespace RankEvolve.Cluster.Coordinator;

static class StaleStreams
{
    /// <summary>Deletes the jobs and results of a run that has ended, and of any whose coordinator is gone.</summary>
    public static async Task SweepAsync(ServerLink link, string? ended = null)
    {
        var streams = new List<string>();
        await link.TryAsync(async brief =>
            streams = await link.Streams.ListStreamNamesAsync(cancellationToken: brief).ToListAsync(brief));

        await Task.WhenAll(streams.Select(stream => link.TryAsync(async brief =>
        {
            // A coordinator listens before it makes a stream. One that is only slow times out here, and keeps them.
            if (Names.OwnerOf(stream) is { } run
                && (run == ended || await link.AskAsync(Names.Wanted(run), [], brief) is null))
            {
                await link.Streams.DeleteStreamAsync(stream, brief);
            }
        })));
    }
}

using RankEvolve.Cluster.Messages;
using RankEvolve.Cluster.Server;

namespace RankEvolve.Cluster.Coordinator;

/// <summary>The workers that have answered lately, and what the run is waiting for. Safe for any thread.</summary>
sealed class Roster(ServerAddress server, Action<string> note)
{
    // All in roll calls.
    const int Memory = 5;
    const int Grace = 2;
    const int Reminder = 60;

    readonly Lock gate = new();
    readonly Dictionary<string, (Presence Worker, long Heard)> workers = [];
    readonly HashSet<string> otherVersions = [];
    bool metOwnVersion;
    long calls;
    int unserved;

    public void Add(Presence worker)
    {
        lock (gate)
        {
            if (worker.Version == Release.Version)
                (workers[worker.Id], metOwnVersion) = ((worker, calls), true);
            else if (otherVersions.Add(worker.Version) && metOwnVersion)
                note($"Workers of version {worker.Version} get no jobs from this run, which is {Release.Version}.");
        }
    }

    public int CountFor(string dataset)
    {
        lock (gate)
            return workers.Values.Count(entry => entry.Worker.Takes(dataset));
    }

    /// <summary>Once a roll call: forgets the silent, and says which open datasets no one takes.</summary>
    /// <exception cref="ClusterException">The only workers there have been are of another version.</exception>
    public void Review(IEnumerable<string> open)
    {
        lock (gate)
        {
            calls++;
            foreach (var (id, _) in workers.Where(entry => entry.Value.Heard < calls - Memory).ToList())
                workers.Remove(id);

            var waiting = open.Where(dataset => CountFor(dataset) == 0).ToList();
            unserved = waiting.Count == 0 ? 0 : unserved + 1;
            if (unserved >= Grace && !metOwnVersion && otherVersions.Count > 0)
            {
                throw new ClusterException(
                    $"The workers at {server} run RankEvolve {string.Join(" and ", otherVersions)}, "
                    + $"and this is {Release.Version}. Install the same version on every machine.");
            }
            if (unserved % Reminder == Grace)
            {
                note($"Waiting for a worker that takes {string.Join(", ", waiting)}. "
                    + $"Start one with `rankevolve worker --cluster {server}`.");
            }
        }
    }
}

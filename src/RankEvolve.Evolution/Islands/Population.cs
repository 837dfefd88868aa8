using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Islands;

/// <summary>The islands, the elite archive over them, and the rules by which programs enter, breed and move.</summary>
sealed class Population
{
    readonly SearchSettings settings;
    readonly int migrationInterval;
    readonly HashSet<int> migrated = [];

    /// <summary>Deals the seeds over the islands in turn. There are at least as many islands as seeds.</summary>
    public Population(SearchSettings settings, IReadOnlyList<Candidate> seeds)
    {
        this.settings = settings;
        migrationInterval = settings.MigrationInterval ?? (seeds.Count > 1 ? 20 : 1);
        Islands = [.. Enumerable.Range(0, Math.Max(settings.Islands, seeds.Count))
            .Select(i => new Island(seeds[i % seeds.Count]))];
    }

    public IReadOnlyList<Island> Islands { get; }

    /// <summary>Every program once, best first.</summary>
    public IReadOnlyList<Candidate> Programs =>
        [.. Candidate.Ranked(Islands.SelectMany(island => island.Cells.Values).DistinctBy(program => program.Step))];

    public IEnumerable<Candidate> Archive => Programs.Take(settings.ArchiveSize);

    public int IslandOf(int step) => (step - 1) % Islands.Count;

    /// <summary>A program of this island: any one, an elite, or one drawn by fitness.</summary>
    public Candidate SelectParent(int island, Random random)
    {
        var programs = Islands[island].Programs;
        var way = random.NextDouble();
        if (way < settings.Explore)
            return programs[random.Next(programs.Count)];
        if (way < settings.Explore + settings.Exploit)
        {
            var elites = programs.IntersectBy(Archive.Select(elite => elite.Step), program => program.Step).ToList();
            return elites.Count > 0 ? elites[random.Next(elites.Count)] : programs[0];
        }
        var draw = random.NextDouble() * programs.Sum(Weight);
        return programs.FirstOrDefault(program => (draw -= Weight(program)) < 0) ?? programs[0];

        // Penalties can take a fitness below zero.
        static double Weight(Candidate program) => Math.Max(program.Merit, 0.001);
    }

    /// <summary>Offers a program to an island, and says whether it is there afterwards.</summary>
    public bool Offer(int island, Candidate program)
    {
        var grid = new Grid(settings.Bins, [.. Programs, program]);
        foreach (var each in Islands)
            each.Rebin(grid);
        var placed = Islands[island].Offer(program, grid);
        Trim();
        return placed && Islands[island].Cells.Values.Any(other => other.Step == program.Step);
    }

    /// <summary>After every so many steps, copies each island's best to both of its neighbours on the ring.</summary>
    public void MigrateIfDue(int step)
    {
        if (step % migrationInterval != 0 || Islands.Count == 1)
            return;
        var departures = Islands.Select(island => island.Programs
            .Where(program => !migrated.Contains(program.Step))
            .Take(Math.Max(1, (int)(settings.MigrationRate * island.Cells.Count)))
            .ToList()).ToList();
        foreach (var (from, migrants) in departures.Index())
        {
            foreach (var migrant in migrants)
            {
                migrated.Add(migrant.Step);
                Offer((from + 1) % Islands.Count, migrant);
                Offer((from + Islands.Count - 1) % Islands.Count, migrant);
            }
        }
    }

    // An island's best always stays, and with it the best of all.
    void Trim()
    {
        var excess = Islands.Sum(island => island.Cells.Count) - settings.PopulationSize;
        var weakest = Islands
            .SelectMany(island => island.Programs.Skip(1).Select(program => (island, program)))
            .OrderBy(resident => resident.program.Merit);
        foreach (var (island, program) in weakest.Take(excess).ToList())
            island.Remove(program);
    }
}

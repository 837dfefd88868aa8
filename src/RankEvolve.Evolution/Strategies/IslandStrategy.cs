using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Strategies;

/// <summary>
/// The islands, the elite archive over them, and the rules by which programs enter, breed and move. With an archive of
/// one that every parent comes from, this is hill climbing.
/// </summary>
sealed class IslandStrategy : Strategy
{
    readonly SearchSettings settings;
    readonly HashSet<int> migrated = [];

    /// <summary>Deals the seeds over the islands in turn. There are at least as many islands as seeds.</summary>
    public IslandStrategy(SearchSettings settings, IReadOnlyList<Scored> seeds)
    {
        this.settings = settings.Resolved(seeds.Count);
        Islands = [.. Enumerable.Range(0, Math.Max(settings.Islands, seeds.Count))
            .Select(i => new Island(seeds[i % seeds.Count]))];
    }

    public IReadOnlyList<Island> Islands { get; }

    public override IReadOnlyList<Scored> Programs =>
        [.. Scored.Ranked(Islands.SelectMany(island => island.Cells.Values).DistinctBy(program => program.Step))];

    IEnumerable<Scored> Archive => Programs.Take(settings.ArchiveSize!.Value);

    public override Choice Choose(int step, Random random)
    {
        var island = (step - 1) % Islands.Count;
        var parent = SelectParent(island, random);
        return new Choice(island, parent, [.. Islands[island].Programs.Where(other => other.Step != parent.Step)]);
    }

    public override Trial Place(Trial trial)
    {
        trial = base.Place(trial);
        MigrateIfDue(trial.Step);
        return trial;
    }

    /// <summary>A program of this island: any one, an elite, or one drawn by merit.</summary>
    public Scored SelectParent(int island, Random random)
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

        // Penalties can take a merit below zero.
        static double Weight(Scored program) => Math.Max(program.Merit, 0.001);
    }

    public override bool Offer(int island, Scored program)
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
        if (step % settings.MigrationInterval != 0 || Islands.Count == 1)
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

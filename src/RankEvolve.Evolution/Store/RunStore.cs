using System.IO.Hashing;
using System.Text;
using Microsoft.Data.Sqlite;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.ModelClients.Budgets;

namespace RankEvolve.Evolution.Store;

/// <summary>Which queries lie on one side of the split. A run keeps the rule that it began with.</summary>
enum Dealing
{
    /// <summary>Those with the same text, in each collection on its own.</summary>
    ByText,

    /// <summary>Those with the same analysed words.</summary>
    ByWords,

    /// <summary>Those that are one question, near-copies included.</summary>
    ByQuestion,
}

/// <summary>All that a run knows, in its folder's run.db. Safe for any thread.</summary>
sealed class RunStore : IDisposable
{
    public const string FileName = "run.db";
    public const int SchemaVersion = 3;

    const string Columns =
        "step, island, parent, origin, outcome, idea, detail, code, size, diversity, fitness, measurement, merit";

    static readonly Dictionary<Outcome, string> Outcomes = new()
    {
        [Outcome.Seed] = "Seed",
        [Outcome.Placed] = "Placed",
        [Outcome.Outranked] = "Outranked",
        [Outcome.SameRanking] = "SameRanking",
        [Outcome.RejectedEarly] = "RejectedEarly",
        [Outcome.Duplicate] = "Duplicate",
        [Outcome.Failed] = "Failed",
        [Outcome.Sampled] = "Sampled",
    };

    readonly Database database;

    RunStore(Database database) => this.database = database;

    public RunSettings Settings { get => Get<RunSettings>("settings")!; set => Set("settings", value); }

    /// <summary>The seeds as they were when the run began.</summary>
    public IReadOnlyList<RankerSource> Seeds { get => Get<List<RankerSource>>("seeds")!; set => Set("seeds", value); }

    /// <summary>The steps of the seeds that the search goes on from. Null means all.</summary>
    public int[]? Starts { get => Get<int[]>("starts"); set => Set("starts", value); }

    /// <summary>The source of the baseline as it was when the run began, unless that is a run file.</summary>
    public IReadOnlyList<RankerSource>? Baseline
    {
        get => Get<List<RankerSource>>("baseline");
        set => Set("baseline", value);
    }

    /// <summary>Who proposed the latest steps.</summary>
    public string? Proposer { get => Get<string>("proposer"); set => Set("proposer", value); }

    public Dealing Dealing { get => Get<Dealing>("dealing"); private set => Set("dealing", value); }

    /// <summary>The fold that this run holds out, from 1, if it is part of a run with folds.</summary>
    public int? Fold { get => Get<int?>("fold"); set => Set("fold", value); }

    /// <summary>What was found while the run was set up.</summary>
    public IReadOnlyList<Notice> Notices { get => Get<List<Notice>>("notices") ?? []; set => Set("notices", value); }

    /// <summary>The collections in which learning would mislead later queries. Null until that is checked.</summary>
    public string[]? Unlearned { get => Get<string[]>("unlearned"); set => Set("unlearned", value); }

    /// <summary>A hash of each collection, by name.</summary>
    public Dictionary<string, string>? Fingerprints
    {
        get => Get<Dictionary<string, string>>("fingerprints");
        set => Set("fingerprints", value);
    }

    /// <summary>The time spent searching, over all resumptions.</summary>
    public double Seconds => Get<double>("seconds");

    /// <summary>The last verdict. It is out of date if it counts fewer steps than there are.</summary>
    public Verdict? Verdict { get => Get<Verdict>("verdict"); set => Set("verdict", value); }

    public int StepCount => database.Query("SELECT coalesce(max(step), 0) FROM steps", row => row.GetInt32(0))[0];

    /// <summary>A hash of all that the run was set up with.</summary>
    public string Identity
    {
        get
        {
            var facts = database.Query("SELECT key || value FROM run ORDER BY key", row => row.GetString(0));
            return Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(string.Join('\n', facts))));
        }
    }

    public CallLog Calls => new(database);

    /// <summary>What the runs of this run's folds have used.</summary>
    public (Usage Usage, double Seconds) Folds
    {
        get => (Get<Usage>("folds_usage"), Get<double>("folds_seconds"));
        set
        {
            Set("folds_usage", value.Usage);
            Set("folds_seconds", value.Seconds);
        }
    }

    /// <summary>What the run has used, with its folds.</summary>
    public Usage Usage => Calls.Usage + Folds.Usage;

    public double SecondsInAll => Seconds + Folds.Seconds;

    public static void Create(string folder, RunSettings settings, IReadOnlyList<RankerSource> seeds)
    {
        using var whole = new WholeFile(Path.Combine(folder, FileName));
        using (var store = InMemory(settings, seeds))
        using (var file = new Database(whole.Draft, SqliteOpenMode.ReadWriteCreate))
            store.database.CopyTo(file);
        whole.Commit();
    }

    /// <summary>For work that leaves no run behind.</summary>
    public static RunStore InMemory(RunSettings settings, IReadOnlyList<RankerSource> seeds)
    {
        var store = new RunStore(Database.InMemory());
        store.database.Execute($"PRAGMA user_version = {SchemaVersion}; {Embedded.Files.Text("schema.sql")}");
        (store.Settings, store.Seeds, store.Dealing) = (settings, seeds, Dealing.ByQuestion);
        return store;
    }

    /// <summary>Opens a run to go on with it, and brings its file to the present version.</summary>
    public static RunStore Open(string folder) => Open(folder, inPlace: true);

    /// <summary>Opens a run without changing its file, which is safe while another process writes.</summary>
    public static RunStore Read(string folder) => Open(folder, inPlace: false);

    static RunStore Open(string folder, bool inPlace)
    {
        var path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
            throw new InputException($"{folder} is not a run's folder: it has no {FileName}.");
        var database = new Database(path, SqliteOpenMode.ReadWrite);
        var version = database.Query("PRAGMA user_version", row => row.GetInt32(0))[0];
        if (version is < 1 or > SchemaVersion)
        {
            database.Dispose();
            throw new InputException(version < 1 ? $"{path} is not a run's database."
                : $"{path} has format version {version}, and this release reads up to {SchemaVersion}. Update it.");
        }
        if (version < SchemaVersion && !inPlace)
        {
            using var file = database;
            file.CopyTo(database = Database.InMemory(path));
        }
        if (version == 1)
            database.Interpret(() => Migration.FromVersion1(database));
        if (version <= 2)
            Migration.FromVersion2(database);
        return new RunStore(database);
    }

    /// <summary>Every finished step in order, after the seeds, without per-query values.</summary>
    public IEnumerable<Trial> Steps()
    {
        const int Page = 500;
        foreach (var seed in database.Query(
            $"SELECT {Columns}, NULL FROM steps WHERE step <= 0 ORDER BY step DESC", ReadStep))
            yield return seed;
        for (int from = 0, last = StepCount; from < last; from += Page)
        {
            foreach (var step in database.Query(
                $"SELECT {Columns}, NULL FROM steps WHERE step > $1 AND step <= $2 ORDER BY step",
                ReadStep, from, from + Page))
                yield return step;
        }
    }

    public Trial? Step(int step) =>
        database.Query($"SELECT {Columns}, per_query FROM steps WHERE step = $1", ReadStep, step).SingleOrDefault();

    /// <summary>A step that is known to have been scored, such as a seed or a winner.</summary>
    public Scored Scored(int step) => Step(step) as Scored
        ?? throw new InputException($"{FileName} is damaged: step {step} has lost its figures.");

    /// <summary>Whether this run wrote the text as a program.</summary>
    public bool HasProgram(string code) => Verdict?.Winner.Code == code
        || database.Query("SELECT 1 FROM steps WHERE code = $1 LIMIT 1", row => row.GetInt32(0), code).Count > 0;

    public void Add(Trial step, double seconds) => database.InTransaction(() =>
    {
        var scored = step as Scored;
        var measurement = scored is null ? null : StoredJson.Write(scored.Measurement);
        database.Execute(
            "INSERT INTO steps VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)",
            step.Step, step.Island, step.Parent, step.Origin, Outcomes[step.Outcome], step.Idea, step.Detail,
            step.HasCode ? step.Code : null, step.Size, step.Diversity, scored?.Fitness, measurement, scored?.Merit,
            scored?.Measurement.PerQuery?.ToBytes());
        Set("seconds", seconds);
    });

    public void Dispose() => database.Dispose();

    static Trial ReadStep(SqliteDataReader row)
    {
        var parent = row.IsDBNull(2) ? (int?)null : row.GetInt32(2);
        var outcome = Outcomes.First(known => known.Value == row.GetString(4)).Key;
        var trial = new Trial(row.GetInt32(0), row.GetInt32(1), parent, row.GetInt32(3), outcome)
        {
            Idea = row.GetString(5),
            Detail = row.GetString(6),
            Code = row.IsDBNull(7) ? "" : row.GetString(7),
            Size = row.GetInt32(8),
            Diversity = row.GetDouble(9),
        };
        if (row.IsDBNull(11) || StoredJson.Read<Measurement>(row.GetString(11)) is not { } measurement)
            return trial;

        var perQuery = row.IsDBNull(13) ? null : QueryValues.Read(row.GetFieldValue<byte[]>(13));
        return new Scored(trial, measurement with { PerQuery = perQuery }, row.GetDouble(10), row.GetDouble(12));
    }

    T? Get<T>(string key) => database.Fact<T>(key);

    void Set<T>(string key, T value) => database.SetFact(key, value);
}

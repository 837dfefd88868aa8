using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Data.Sqlite;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Trials;
using RankEvolve.ModelClients.Budgets;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Evolution.Store;

/// <summary>All that a run knows, in its folder's run.db. Safe for any thread.</summary>
sealed class RunStore : IDisposable
{
    public const string FileName = "run.db";
    public const int SchemaVersion = 2;

    const string Columns =
        "step, island, parent, origin, outcome, idea, detail, code, size, diversity, fitness, measurement, merit";

    static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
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

    /// <summary>Whether queries were dealt by their exact text, as in every run that began as version 1.</summary>
    public bool SplitsByText => Get<bool>("split_by_text");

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

    /// <summary>The estimates of the calls that timed out, which a provider may bill all the same.</summary>
    public Usage TimedOut { get => Get<Usage>("timed_out"); set => Set("timed_out", value); }

    public Usage Usage => TimedOut + database.Query(
        "SELECT total(input_tokens), total(output_tokens), total(cost) FROM replies",
        row => new Usage((long)row.GetDouble(0), (long)row.GetDouble(1), row.GetDouble(2)))[0];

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
        (store.Settings, store.Seeds) = (settings, seeds);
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
        if (version == 1 && !inPlace)
        {
            using var file = database;
            file.CopyTo(database = Database.InMemory());
        }
        if (version == 1)
            Migration.FromVersion1(database);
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

    /// <summary>Whether this run wrote the text as a program.</summary>
    public bool HasProgram(string code) => Verdict?.Winner.Code == code
        || database.Query("SELECT 1 FROM steps WHERE code = $1 LIMIT 1", row => row.GetInt32(0), code).Count > 0;

    public void Add(Trial step, double seconds) => database.InTransaction(() =>
    {
        database.Execute(
            "INSERT INTO steps VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)",
            step.Step, step.Island, step.Parent, step.Origin, step.Outcome.ToString(), step.Idea, step.Detail,
            step.Code, step.Size, step.Diversity, step.Fitness,
            step.Measurement is null ? null : JsonSerializer.Serialize(step.Measurement, Json), step.Merit,
            step.Measurement?.PerQuery?.ToBytes());
        Set("seconds", seconds);
    });

    public Prompt? Prompt(int step) => database.Query(
        "SELECT s.text, p.text FROM prompts p JOIN system_messages s ON s.id = p.system_message WHERE step = $1",
        row => new Prompt(row.GetString(0), row.GetString(1)), step).SingleOrDefault();

    /// <summary>A step's replies in order, each with what was wrong with it.</summary>
    public List<(Reply Reply, string? Complaint)> Replies(int step) => database.Query(
        "SELECT text, model, input_tokens, output_tokens, cost, cut_off, complaint FROM replies WHERE step = $1 "
        + "ORDER BY attempt",
        row => (
            new Reply(row.GetString(0), row.GetString(1), row.GetInt64(2), row.GetInt64(3), row.GetDouble(4),
                row.GetBoolean(5)),
            row.IsDBNull(6) ? null : row.GetString(6)),
        step);

    public void AddReply(int step, int attempt, Prompt prompt, Reply reply) => database.InTransaction(() =>
    {
        database.Execute("INSERT OR IGNORE INTO system_messages (text) VALUES ($1)", prompt.System);
        database.Execute("INSERT OR IGNORE INTO prompts SELECT $1, id, $2 FROM system_messages WHERE text = $3", step,
            prompt.User, prompt.System);
        database.Execute(
            "INSERT INTO replies VALUES ($1, $2, $3, $4, $5, $6, $7, $8, NULL)",
            step, attempt, reply.Text, reply.Model, reply.InputTokens, reply.OutputTokens, reply.Cost, reply.CutOff);
    });

    public void AddComplaint(int step, int attempt, string complaint) =>
        database.Execute(
            "UPDATE replies SET complaint = $3 WHERE step = $1 AND attempt = $2", step, attempt, complaint);

    public void Dispose() => database.Dispose();

    static Trial ReadStep(SqliteDataReader row) => new(
        row.GetInt32(0), row.GetInt32(1), row.IsDBNull(2) ? null : row.GetInt32(2), row.GetInt32(3),
        Enum.Parse<Outcome>(row.GetString(4)))
    {
        Idea = row.GetString(5),
        Detail = row.GetString(6),
        Code = row.IsDBNull(7) ? null : row.GetString(7),
        Size = row.GetInt32(8),
        Diversity = row.GetDouble(9),
        Fitness = row.IsDBNull(10) ? null : row.GetDouble(10),
        Measurement = row.IsDBNull(11) ? null : JsonSerializer.Deserialize<Measurement>(row.GetString(11), Json)! with
        {
            PerQuery = row.IsDBNull(13) ? null : QueryValues.Read(row.GetFieldValue<byte[]>(13)),
        },
        Merit = row.IsDBNull(12) ? null : row.GetDouble(12),
    };

    T? Get<T>(string key) =>
        database.Query("SELECT value FROM run WHERE key = $1", row =>
            JsonSerializer.Deserialize<T>(row.GetString(0), Json), key)
            .SingleOrDefault();

    void Set<T>(string key, T value) =>
        database.Execute("INSERT OR REPLACE INTO run VALUES ($1, $2)", key, JsonSerializer.Serialize(value, Json));
}

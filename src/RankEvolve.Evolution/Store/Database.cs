using System.Text.Json;
using Microsoft.Data.Sqlite;
using RankEvolve.Evaluation;

namespace RankEvolve.Evolution.Store;

/// <summary>A SQLite file, for any thread, whose faults come out as errors that a user can act on.</summary>
sealed class Database : IDisposable
{
    const int NoSuchColumn = 1;
    const int Corrupt = 11;
    const int NotADatabase = 26;

    readonly Lock gate = new();
    readonly string name;
    readonly SqliteConnection connection;

    public Database(string path, SqliteOpenMode mode, string? name = null)
    {
        this.name = name ?? path;
        connection = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false }.ToString());
        Guarded(connection.Open);
    }

    /// <summary>Runs statements whose parameters are $1, $2 and so on.</summary>
    public void Execute(string sql, params object?[] values) => Guarded(() =>
    {
        using var command = Command(sql, values);
        command.ExecuteNonQuery();
    });

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values)
    {
        var rows = new List<T>();
        Guarded(() =>
        {
            using var command = Command(sql, values);
            using var reader = command.ExecuteReader();
            while (reader.Read())
                Interpret(() => rows.Add(read(reader)));
        });
        return rows;
    }

    /// <summary>Runs code that trusts what is stored. SQLite does not notice damage within a value.</summary>
    public void Interpret(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or NullReferenceException
            or ArgumentException or FormatException or OverflowException)
        {
            throw Damaged(error);
        }
    }

    /// <summary>A fact about the whole run, or the default if it has none by this name.</summary>
    public T? Fact<T>(string key) =>
        Query("SELECT value FROM run WHERE key = $1", row => StoredJson.Read<T>(row.GetString(0)), key)
            .SingleOrDefault();

    public void SetFact<T>(string key, T value) =>
        Execute("INSERT OR REPLACE INTO run VALUES ($1, $2)", key, StoredJson.Write(value));

    public void InTransaction(Action work) => Guarded(() =>
    {
        using var transaction = connection.BeginTransaction();
        work();
        transaction.Commit();
    });

    public static Database InMemory(string? name = null) => new(":memory:", SqliteOpenMode.ReadWriteCreate, name);

    public void CopyTo(Database other) => Guarded(() => connection.BackupDatabase(other.connection));

    public void Dispose() => connection.Dispose();

    InputException Damaged(Exception error) =>
        new($"{name} is damaged, or is not a run's database ({error.Message})", error);

    SqliteCommand Command(string sql, object?[] values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (i, value) in values.Index())
            command.Parameters.AddWithValue($"${i + 1}", value ?? DBNull.Value);
        return command;
    }

    void Guarded(Action work)
    {
        try
        {
            lock (gate)
                work();
        }
        catch (SqliteException error) when (error.SqliteErrorCode is NoSuchColumn or Corrupt or NotADatabase)
        {
            throw Damaged(error);
        }
        catch (SqliteException error)
        {
            throw new IOException(
                $"{name}: {error.Message} Check the disk's free space; finished steps are kept.", error);
        }
    }
}

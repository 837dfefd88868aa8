using System.Diagnostics;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Tests.Reports;

/// <summary>
/// A real run of three steps against a loopback model. Each query's answer is a short document, which BM25 puts second
/// behind a long one until step 1 sets B to 1. That lifts nDCG@10 from 1 / log2(3) = 0.6309 to 1, and fitness by a
/// fifth of that, 0.0738. Steps 2 and 3 fail.
/// </summary>
public sealed class FinishedRun : IAsyncLifetime
{
    public const string Hostile = "</script><img src=x onerror=console.log(1)>{{Title}}";
    public const string Dataset = "R&D {{Code}} 'shop'";

    internal TempFolder Folder { get; } = new();

    internal Chromium Browser { get; } = new();

    public string Path => Folder["first"];

    public string Report => Folder["first/report.html"];

    public async ValueTask InitializeAsync()
    {
        var numbers = Enumerable.Range(0, 200).ToList();
        var filler = string.Join(' ', Enumerable.Repeat("filler", 30));
        Folder.Write("data/documents.csv", "id,text\n"
            + string.Concat(numbers.Select(n => $"s{n},w{n}\nl{n},w{n} w{n} w{n} {filler}\n")));
        Folder.Write("data/judgments.csv", "query_text,doc_id,relevance\n"
            + string.Concat(numbers.Select(n => $"the w{n},s{n},1\n")));
        Folder.Write("run.yaml",
            $"seed: bm25\ndatasets:\n  - name: \"{Dataset}\"\n    source: data\n"
            + "search: { parallel: 1, repairs: 0, migration_interval: 20, tune_evaluations: 0 }");

        using var model = new ModelServer(
            $"Idea: {Hostile}\n{SetB($"1f; // {Hostile}")}", $"Idea: use a missing name\n{SetB("Nowhere;")}", Hostile);
        var result = await Tool.FinishAsync(Start(model, "evolve", "run.yaml", "--steps", "3", "--out", "first"));
        Assert.True(result.Status == 0, result.Error);

        static string SetB(string value) =>
            "<<<<<<< SEARCH\n    const float B = 0.4f; // how much a long document is discounted\n"
            + $"=======\n    const float B = {value}\n>>>>>>> REPLACE";
    }

    internal Process Start(ModelServer model, params string[] arguments) => Tool.Start(
        [.. arguments, "--model", "openai/scripted", "--base-url", model.BaseUrl],
        new() { ["OPENAI_API_KEY"] = "key-for-the-loopback-server" },
        Folder.Path);

    /// <summary>The run's database in a new folder, after some SQL.</summary>
    public string Copy(string name, string sql = "SELECT 1")
    {
        var file = System.IO.Path.Combine(Directory.CreateDirectory(Folder[name]).FullName, RunStore.FileName);
        File.Copy(Folder[$"first/{RunStore.FileName}"], file);
        using var database = new Database(file, Microsoft.Data.Sqlite.SqliteOpenMode.ReadWrite);
        database.Execute(sql);
        return Folder[name];
    }

    public async ValueTask DisposeAsync()
    {
        await Browser.DisposeAsync();
        Folder.Dispose();
    }
}

[CollectionDefinition]
public sealed class SharedRun : ICollectionFixture<FinishedRun>;

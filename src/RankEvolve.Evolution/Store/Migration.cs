using System.Text.Json.Nodes;
using RankEvolve.Data.Catalog;

namespace RankEvolve.Evolution.Store;

/// <summary>Brings a database to the next version, in one transaction.</summary>
static class Migration
{
    // Version 1 stored the terms of merit, and computed it whenever it placed a step.
    const string Steps = """
        ALTER TABLE steps ADD COLUMN merit REAL;
        ALTER TABLE steps ADD COLUMN per_query BLOB;
        UPDATE steps SET merit = fitness + coalesce(measurement ->> 'steadying', 0) - (
          $1 * max(size - (SELECT size FROM steps AS seed WHERE seed.step = -steps.origin), 0) / 1000.0
          + $2 * coalesce(measurement ->> 'loss', 0));
        INSERT INTO run VALUES ('split_by_text', 'true');
        PRAGMA user_version = 2;
        """;

    // Version 2 knew two ways to deal queries, named a verdict's start only in its steps, and never sampled a corpus.
    const string SecondVersion = """
        INSERT INTO run VALUES ('dealing', CASE
          WHEN EXISTS (SELECT 1 FROM run WHERE key = 'split_by_text') THEN '"by_text"' ELSE '"by_words"' END);
        DELETE FROM run WHERE key = 'split_by_text';
        UPDATE run SET value = json_set(value, '$.start_name',
          (SELECT idea FROM steps WHERE step = run.value ->> '$.winner.start'))
        WHERE key = 'verdict';
        UPDATE run SET value = json_set(value, '$.search.sampling', json('false')) WHERE key = 'settings';
        PRAGMA user_version = 3;
        """;

    public static void FromVersion2(Database database) => database.InTransaction(() => database.Execute(SecondVersion));

    public static void FromVersion1(Database database) => database.InTransaction(() =>
    {
        // The earliest runs stored none of these, and had these values.
        var settings = Read("settings")!;
        var search = settings["search"]!;
        search["parsimony"] ??= 0.01;
        search["risk_aversion"] ??= 1.0;
        search["pooling"] ??= 0.5;
        search["smoothing"] ??= true;
        database.Execute(Steps, (double?)search["parsimony"], (double?)search["risk_aversion"]);
        search["strategy"] = (int)search["archive_size"]! > 1 && (double)search["explore"]! > 0 ? "islands" : "climb";
        search["migration_interval"] ??= Read("seeds")!.AsArray().Count > 1 ? 20 : 1;
        KeepEveryForum(settings["datasets"]!.AsArray());
        KeepEveryForum(settings["held_out"]!.AsArray());
        Write("settings", settings);

        // A share that is held out is a function of the datasets, and no longer has a fingerprint of its own.
        if (Read("fingerprints") is JsonObject fingerprints && settings["held_out"] is JsonArray { Count: 0 })
        {
            foreach (var name in fingerprints.Select(one => one.Key).ToList())
                fingerprints.Remove($"{name} (held out)");
            Write("fingerprints", fingerprints);
        }
        if (Read("verdict") is JsonObject verdict)
            Write("verdict", Convert(verdict, database));

        JsonNode? Read(string key) => database
            .Query("SELECT value FROM run WHERE key = $1", row => JsonNode.Parse(row.GetString(0)), key)
            .SingleOrDefault();

        void Write(string key, JsonNode value) =>
            database.Execute("UPDATE run SET value = $2 WHERE key = $1", key, value.ToJsonString());
    });

    // The group had all of CQADupStack, and now has one forum.
    static void KeepEveryForum(JsonArray datasets)
    {
        var group = BenchmarkCatalog.PaperHeldOut;
        foreach (var dataset in datasets.Where(one => (string?)one!["source"] == group).ToList())
        {
            foreach (var name in BenchmarkCatalog.Public.Expand(group))
            {
                var member = dataset!.DeepClone();
                (member["source"], member["name"]) = (name.Replace("/gaming", "", StringComparison.Ordinal), null);
                datasets.Insert(datasets.IndexOf(dataset), member);
            }
            datasets.Remove(dataset);
        }
    }

    static JsonObject Convert(JsonObject verdict, Database database)
    {
        var seeds = database.Query(
            "SELECT step, idea FROM steps WHERE step <= 0 ORDER BY code = $1 DESC, merit DESC, step DESC",
            row => (Step: row.GetInt32(0), Name: row.GetString(1)), (string)verdict["code"]!);
        verdict["winner"] = new JsonObject
        {
            ["step"] = (int)verdict["step"]! is > 0 and var step ? step : seeds[0].Step,
            ["code"] = verdict["code"]!.DeepClone(),
            ["start"] = seeds[0].Step,
            ["parts"] = verdict["parts"]!.DeepClone(),
        };
        verdict["gains"] = verdict["gain"] is not { } test ? new JsonArray() : new JsonArray(new JsonObject
        {
            ["against"] = seeds.Find(seed => seed.Step == 0).Name,
            ["role"] = "first_seed",
            ["test"] = test.DeepClone(),
        });
        verdict["failed"] = verdict["failure"] is not { } reason
            ? new JsonArray()
            : new JsonArray(new JsonObject { ["dataset"] = "the held-out data", ["reason"] = reason.DeepClone() });
        verdict["is_ungrouped"] = true;
        return verdict;
    }
}

using System.Text.Json;

namespace RankEvolve.Tests.Vectors;

/// <summary>
/// A dataset whose words say little and whose vectors say much: query n is near document n, its only relevant one.
/// </summary>
sealed class Topics : IDisposable
{
    public const int Documents = 300, Queries = 60, Dimensions = 24;

    readonly TempFolder folder = new();

    public Topics()
    {
        var random = new Random(3);
        DocumentVectors = Samples.Clustered(Documents, Dimensions);
        QueryVectors = [.. DocumentVectors.Take(Queries).Select(vector => Array.ConvertAll(vector, Blurred))];
        DocumentTexts = [.. Enumerable.Range(0, Documents).Select(n => Words(5 + n % 31))];
        QueryTexts = [.. DocumentTexts.Take(Queries).Select((text, n) => $"{text.Split(' ')[0]} {Words(2)} q{n}x")];
        Write("data/corpus.jsonl", DocumentTexts.Select((text, n) => Json(new { _id = $"d{n}", text })));
        Write("data/queries.jsonl", QueryTexts.Select((text, n) => Json(new { _id = $"q{n}", text })));
        Write("data/qrels.txt", Enumerable.Range(0, Queries).Select(n => $"q{n} 0 d{n} 1"));
        WriteVectors("corpus", DocumentVectors);
        WriteVectors("queries", QueryVectors);

        float Blurred(float value) => value + 2 * (random.NextSingle() - 0.5f);

        string Words(int count) => string.Join(' ', Enumerable.Range(0, count).Select(_ => $"w{random.Next(200)}x"));
    }

    public float[][] DocumentVectors { get; }

    public float[][] QueryVectors { get; }

    public string[] DocumentTexts { get; }

    public string[] QueryTexts { get; }

    public string Data => folder["data"];

    public string Vectors => folder["vectors"];

    public string this[string name] => folder[name];

    public static string Json(object value) => JsonSerializer.Serialize(value);

    public string Write(string name, params IEnumerable<string> lines) => folder.Write(name, string.Join('\n', lines));

    public void WriteVectors(string stem, IEnumerable<float[]> rows)
    {
        Directory.CreateDirectory(Vectors);
        File.WriteAllBytes(Path.Combine(Vectors, $"{stem}.npy"), Samples.Npy([.. rows]));
    }

    /// <summary>A run that has each query's relevant document second, after one that no query wants.</summary>
    public string WriteRun(string name) => Write(name, Enumerable.Range(0, Queries)
        .Select(n => $"q{n} Q0 d{n + 100} 1 -1.5 x\nq{n} Q0 d{n} 2 -2.5 x\nq{n} Q0 d{n + 200} 3 -4 x"));

    public Task<ToolResult> EvaluateAsync(params string[] arguments) =>
        Tool.RunAsync(["evaluate", .. arguments, "--datasets", Data, "--json"]);

    public void Dispose() => folder.Dispose();
}

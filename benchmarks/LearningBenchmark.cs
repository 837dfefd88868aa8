using System.Diagnostics;

namespace RankEvolve.Benchmarks;

/// <summary>What a default run on a train split gains over rankevolve-2 on the test split.</summary>
static class LearningBenchmark
{
    static readonly string[] Collections =
    [
        "nfcorpus", "scifact", "suite/acord", "suite/checkthat", "suite/cosqa", "suite/perspectrum", "suite/wikiqa",
        "suite/fetaqa", "suite/clariq", "suite/tatqa", "suite/qmsum",
    ];

    /// <param name="data">The folder of the test collections.</param>
    /// <param name="only">The collections to run, or none for all.</param>
    public static async Task RunAsync(string data, string[] only)
    {
        Console.WriteLine("| Collection | Learns | rankevolve-2 | Gain of the start | Gain of the run | In nDCG@10 "
            + "| Seconds | The peer's |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|");
        List<Row> rows = [];
        foreach (var collection in Collections.Where(one => only is [] || only.Contains(Path.GetFileName(one))))
        {
            var (learns, row) = await MeasureAsync(Path.Combine(data, collection));
            rows.Add(row);
            Console.WriteLine($"| {Path.GetFileName(collection)} | {(learns ? "yes" : "no")} | {row} |");
        }

        var mean = new Row(
            rows.Average(row => row.Plain), rows.Average(row => row.StartGain), rows.Average(row => row.Gain),
            rows.Average(row => row.NdcgGain), rows.Average(row => row.Seconds), rows.Average(row => row.PeerSeconds));
        Console.WriteLine($"| Mean | | {mean} |");
    }

    static async Task<(bool Learns, Row Row)> MeasureAsync(string collection)
    {
        var folder = Directory.CreateTempSubdirectory("rankevolve-learning-").FullName;
        string[] evolve = ["evolve", "--datasets", $"{collection}:train", "--out"];
        var clock = Stopwatch.StartNew();
        var run = await BuiltTool.RunAsync([.. evolve, $"{folder}/run"]);
        var seconds = clock.Elapsed.TotalSeconds;
        double? peerSeconds = null;
        if (BuiltTool.Peer is { } peer)
        {
            await BuiltTool.RunAsync([.. evolve, $"{folder}/peer"], peer);
            peerSeconds = clock.Elapsed.TotalSeconds - seconds;
        }

        var judgments = $"{folder}/run/best.judgments";
        string[] learning = File.Exists(judgments) ? ["--learn-from", judgments] : [];
        string[] rankers = ["rankevolve-2", $"start={run["start"]!["name"]}", $"{folder}/run/best.cs"];
        var tested = await BuiltTool.RunAsync(["evaluate", .. rankers, "--datasets", collection, .. learning]);
        Directory.Delete(folder, recursive: true);

        var plain = Figure(0, "fitness");
        var row = new Row(plain, Gain(1, "fitness"), Gain(2, "fitness"), Gain(2, "ndcg@10"), seconds, peerSeconds);
        return (run["learning"] is not null, row);

        double Gain(int ranker, string name) => Figure(ranker, name) - Figure(0, name);

        double Figure(int ranker, string name) => (double)tested["results"]![ranker]![name]!;
    }

    sealed record Row(double Plain, double StartGain, double Gain, double NdcgGain, double Seconds, double? PeerSeconds)
    {
        public override string ToString() =>
            $"{Plain:F4} | {Signed(StartGain)} | {Signed(Gain)} | {Signed(NdcgGain)} | {Seconds:F0} | {PeerSeconds:F0}";

        static string Signed(double gain) => $"{gain:+0.0000;−0.0000;0}";
    }
}

using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Benchmarks;

/// <summary>
/// What a default run on a train split gains on the test split. Its rival is rankevolve-2, or with vectors the tuned
/// hybrid-convex.
/// </summary>
static class LearningBenchmark
{
    public static readonly string[] Collections =
    [
        "nfcorpus", "scifact", "suite/acord", "suite/checkthat", "suite/cosqa", "suite/perspectrum", "suite/wikiqa",
        "suite/fetaqa", "suite/clariq", "suite/tatqa", "suite/qmsum",
    ];

    /// <param name="data">The folder of the test collections.</param>
    /// <param name="only">The collections to run, or none for all.</param>
    /// <param name="withVectors">Whether the runs get the collections' vectors.</param>
    public static async Task RunAsync(string data, string[] only, bool withVectors)
    {
        string[] flags = withVectors ? ["--vectors", Path.Combine(data, "vectors")] : [];
        Console.WriteLine("| Collection | Start | Rival | Gain of the start | Gain of the run | In nDCG@10 "
            + "| CPU seconds | The peer's |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|");
        List<Row> rows = [];
        foreach (var collection in Collections.Where(one => only is [] || only.Contains(Path.GetFileName(one))))
        {
            var (start, row) = await MeasureAsync(Path.Combine(data, collection), flags);
            rows.Add(row);
            Console.WriteLine($"| {Path.GetFileName(collection)} | {start} | {row} |");
        }

        var mean = new Row(
            rows.Average(row => row.Rival), rows.Average(row => row.StartGain), rows.Average(row => row.Gain),
            rows.Average(row => row.NdcgGain), rows.Average(row => row.Seconds), rows.Average(row => row.PeerSeconds));
        Console.WriteLine($"| Mean | | {mean} |");
    }

    static async Task<(string Start, Row Row)> MeasureAsync(string collection, string[] flags)
    {
        var folder = Directory.CreateTempSubdirectory("rankevolve-learning-").FullName;
        string[] evolve = ["evolve", "--datasets", $"{collection}:train", .. flags, "--out"];
        var before = ProcessTree.OwnCpuSeconds;
        var run = await BuiltTool.RunAsync([.. evolve, $"{folder}/run"]);
        var seconds = ProcessTree.OwnCpuSeconds - before;
        double? peerSeconds = null;
        if (BuiltTool.Peer is { } peer)
        {
            await BuiltTool.RunAsync([.. evolve, $"{folder}/peer"], peer);
            peerSeconds = ProcessTree.OwnCpuSeconds - before - seconds;
        }

        var start = (string)run["start"]!["name"]!;
        var rival = flags is [] ? "rankevolve-2" : SaveSeed(folder, EvidenceSeed.TunedFusion, "rival.cs");
        string[] rankers = [rival, SaveSeed(folder, start, "start.cs"), $"{folder}/run/best.cs"];
        var judgments = $"{folder}/run/best.judgments";
        string[] learning = File.Exists(judgments) ? ["--learn-from", judgments] : [];
        string[] evaluate = ["evaluate", .. rankers, "--datasets", collection];
        var tested = await BuiltTool.RunAsync([.. evaluate, .. flags, .. learning]);
        Directory.Delete(folder, recursive: true);

        var fitness = Figure(0, "fitness");
        var row = new Row(fitness, Gain(1, "fitness"), Gain(2, "fitness"), Gain(2, "ndcg@10"), seconds, peerSeconds);
        return (start, row);

        double Gain(int ranker, string name) => Figure(ranker, name) - Figure(0, name);

        double Figure(int ranker, string name) => (double)tested["results"]![ranker]![name]!;
    }

    static string SaveSeed(string folder, string name, string file)
    {
        using var run = RunFolder.Open($"{folder}/run");
        var seed = run.Store.Seeds.First(one => one.Name == name);
        File.WriteAllText($"{folder}/{file}", seed.Code);
        return $"{folder}/{file}";
    }

    sealed record Row(double Rival, double StartGain, double Gain, double NdcgGain, double Seconds, double? PeerSeconds)
    {
        public override string ToString() =>
            $"{Rival:F4} | {Signed(StartGain)} | {Signed(Gain)} | {Signed(NdcgGain)} | {Seconds:F0} | {PeerSeconds:F0}";

        static string Signed(double gain) => $"{gain:+0.0000;−0.0000;0}";
    }
}

using RankEvolve.Benchmarks;

var data = Environment.GetEnvironmentVariable("RANKEVOLVE_TEST_DATA") ?? Path.Combine("..", "shared", "data");
if (args is [] or ["speed"] or ["speed", "lucene", ..] or ["scale", _] && LucenePeer.Jars is null)
{
    Console.Error.WriteLine(LucenePeer.Missing);
    return 2;
}
if (args is ["scale", var passages])
    return ScaleBenchmark.Run(passages) ? 0 : 1;
if (args is ["chance"] or ["chance", "folds"])
    return await ChanceBenchmark.RunAsync(folds: args.Length > 1 ? 5 : null) ? 0 : 1;
if (args is ["fuzz", var given] && double.TryParse(given, out var minutes))
    return await FuzzBenchmark.RunAsync(minutes) ? 0 : 1;
if (args is ["best", "step" or "serve", var folder])
{
    await (args[1] == "step" ? BestRankerBenchmark.RunStepAsync(folder) : BestRankerBenchmark.RunServeAsync(folder));
    return 0;
}
if (!Directory.Exists(data))
{
    Console.Error.WriteLine($"There are no test collections at {data}. Set RANKEVOLVE_TEST_DATA to their folder.");
    return 2;
}
switch (args)
{
    case [] or ["speed", ..]:
        return await SpeedBenchmark.RunAsync(data, args.Skip(1).ToList()) ? 0 : 1;
    case ["search", .. var variants]:
        await SearchBenchmark.RunAsync(data, variants);
        return 0;
    case ["default", .. var flags]:
        await DefaultRunBenchmark.RunAsync(data, flags);
        return 0;
    case ["learning", "scale", .. var other]:
        return await JudgmentScaleBenchmark.RunAsync(other.FirstOrDefault(Path.Combine(data, "scifact"))) ? 0 : 1;
    case ["learning", .. var collections]:
        await LearningBenchmark.RunAsync(data, collections, withVectors: false);
        return 0;
    case ["hybrid"]:
        await HybridBenchmark.RunAsync(data);
        return 0;
    case ["hybrid", "steps"]:
        return await HybridBenchmark.RunStepsAsync(data) ? 0 : 1;
    case ["hybrid", "runs", .. var collections]:
        await LearningBenchmark.RunAsync(data, collections, withVectors: true);
        return 0;
    case ["endurance"]:
        await EnduranceBenchmark.RunAsync(data);
        return 0;
    case ["cluster"]:
        await ClusterBenchmark.RunAsync(data);
        return 0;
    case ["vectors"]:
        return VectorBenchmark.RunExact(data) ? 0 : 1;
    case ["vectors", "approximate"]:
        VectorBenchmark.RunApproximate(data);
        return 0;
    case ["serve"]:
        return await ServeBenchmark.RunAsync(data) ? 0 : 1;
    case ["ship", var url]:
        return await ShipBenchmark.RunAsync(data, url) ? 0 : 1;
    case ["site", var url, .. var flags]:
        await SiteBenchmark.RunAsync(data, url, flags);
        return 0;
    default:
        Console.Error.WriteLine(
            "Give one of: speed [lucene|threads|fields], scale FOLDER, best step|serve FOLDER, search [VARIANT...], "
            + "default [FLAG...], learning [COLLECTION...|scale [DOCUMENTS]], hybrid [steps|runs [COLLECTION...]], "
            + "chance [folds], "
            + "fuzz MINUTES, endurance, cluster, serve, vectors [approximate], ship URL, site URL [FLAG...].");
        return 2;
}

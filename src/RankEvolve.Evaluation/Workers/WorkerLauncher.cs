using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using RankEvolve.Data;

namespace RankEvolve.Evaluation.Workers;

/// <summary>
/// Starts this assembly as a worker, on the runtime that is running now, with an environment of its own.
/// </summary>
static class WorkerLauncher
{
    // An application on ASP.NET Core has no copy of what that framework holds, and Lucene needs some of it.
    static readonly string Framework =
        $"{AppContext.GetData("APP_CONTEXT_DEPS_FILES")}".Contains("Microsoft.AspNetCore.App", StringComparison.Ordinal)
            ? "Microsoft.AspNetCore.App"
            : "Microsoft.NETCore.App";

    // Tiering would run each job's first seconds unoptimised. The collector is set up for batches.
    static readonly string RuntimeConfig = $$"""
        {
          "runtimeOptions": {
            "framework": { "name": "{{Framework}}", "version": "10.0.0" },
            "configProperties": {
              "System.Globalization.Invariant": true,
              "System.Globalization.PredefinedCulturesOnly": false,
              "System.Runtime.TieredCompilation": false,
              "System.GC.Concurrent": false,
              "System.GC.ConserveMemory": 5,
              "System.GC.LOHThreshold": 4000000,
              "System.GC.Gen0Size": 67108864
            }
          }
        }
        """;

    // All that the worker inherits, so that no key can reach it. The last three choose the vector width.
    static readonly string[] Inherited =
        ["SystemRoot", "TMPDIR", "TEMP", "DOTNET_EnableAVX512", "DOTNET_EnableAVX2", "DOTNET_EnableHWIntrinsic"];

    static string Host => Path.GetFullPath(Path.Combine(
        RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..",
        OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet"));

    public static Process Start(long memoryBytes)
    {
        var assembly = typeof(WorkerLauncher).Assembly.Location;
        var start = new ProcessStartInfo(Host, ["exec", "--runtimeconfig", WriteRuntimeConfig(), assembly])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var name in start.Environment.Keys.Except(Inherited, StringComparer.OrdinalIgnoreCase).ToList())
            start.Environment.Remove(name);
        start.Environment["DOTNET_GCHeapHardLimit"] = memoryBytes.ToString("X", CultureInfo.InvariantCulture);
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        return Process.Start(start) ?? throw new IOException($"The worker could not be started with {Host}.");
    }

    static string WriteRuntimeConfig()
    {
        var folder = Directory.CreateDirectory(Home.Folder).FullName;
        var path = Path.Combine(folder, $"worker.{Framework}.runtimeconfig.json");
        if (!File.Exists(path) || File.ReadAllText(path) != RuntimeConfig)
            WholeFile.Write(path, RuntimeConfig);
        return path;
    }
}

using System.Diagnostics;
using System.Text.Json.Nodes;

namespace RankEvolve.Benchmarks;

/// <summary>Runs the command-line tool for its JSON.</summary>
static class BuiltTool
{
    /// <summary>The executable of another build, such as an earlier release.</summary>
    public static string? Peer { get; } = Environment.GetEnvironmentVariable("RANKEVOLVE_PEER");

    public static ProcessStartInfo Start(string[] arguments, string? executable = null)
    {
        string[] assembly = executable is null ? [Path.Combine(AppContext.BaseDirectory, "rankevolve.dll")] : [];
        return new(executable ?? "dotnet", [.. assembly, .. arguments]) { RedirectStandardOutput = true };
    }

    /// <param name="arguments">A command and its flags.</param>
    /// <param name="executable">None means this build.</param>
    public static async Task<JsonNode> RunAsync(string[] arguments, string? executable = null)
    {
        using var tool = Process.Start(Start([.. arguments, "--json"], executable))!;
        var output = await tool.StandardOutput.ReadToEndAsync();
        await tool.WaitForExitAsync();
        return tool.ExitCode == 0
            ? JsonNode.Parse(output)!
            : throw new InvalidOperationException($"`{arguments[0]}` ended with status {tool.ExitCode}.");
    }
}

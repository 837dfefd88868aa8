using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace RankEvolve.Tests;

/// <summary>Runs the built command-line tool as a real process.</summary>
static class Tool
{
    /// <summary>Keeps the tests out of the user's own cache, and away from the user's keys.</summary>
    [ModuleInitializer]
    internal static void Isolate()
    {
        Environment.SetEnvironmentVariable("RANKEVOLVE_HOME", Path.Combine(TestData.Repository, "artifacts", "home"));
        Environment.SetEnvironmentVariable("OPENAI_API_KEY", null);
        Environment.SetEnvironmentVariable("ANTHROPIC_API_KEY", null);
    }

    public static Process Start(string[] arguments, Dictionary<string, string> environment = null, string folder = null)
    {
        var start =
            new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "rankevolve.dll"), .. arguments])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                WorkingDirectory = folder ?? "",
            };
        foreach (var (name, value) in environment ?? [])
            start.Environment[name] = value;
        return Process.Start(start);
    }

    public static Task<ToolResult> RunAsync(params string[] arguments) => FinishAsync(Start(arguments));

    /// <summary>Runs a script in which `rankevolve` is the built tool. It stops at the first failure.</summary>
    public static Task<ToolResult> ShellAsync(string script, string folder)
    {
        var dll = Path.Combine(AppContext.BaseDirectory, "rankevolve.dll");
        var whole = $"export no_proxy='*'\nrankevolve() {{ dotnet '{dll}' \"$@\"; }}\n{script}";
        return FinishAsync(Process.Start(new ProcessStartInfo("bash", ["-ec", whole])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        }));
    }

    public static async Task<ToolResult> FinishAsync(Process process)
    {
        using (process)
        {
            var output = process.StandardOutput.ReadToEndAsync();
            var error = process.StandardError.ReadToEndAsync();
            try
            {
                await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(8));
            }
            finally
            {
                process.Kill();
            }
            return new ToolResult(process.ExitCode, await output, await error);
        }
    }
}

sealed record ToolResult(int Status, string Output, string Error)
{
    /// <summary>The output of a command that must have succeeded.</summary>
    public JsonNode Json
    {
        get
        {
            Assert.True(Status == 0, Error);
            return JsonNode.Parse(Output);
        }
    }
}

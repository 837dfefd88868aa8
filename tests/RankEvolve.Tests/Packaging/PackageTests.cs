using System.Diagnostics;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using RankEvolve.Tests.Manual;

namespace RankEvolve.Tests.Packaging;

/// <summary>
/// Uses the packed tool and libraries outside the checkout, as someone who has only the packages would.
/// </summary>
public sealed class PackageTests : IDisposable
{
    readonly TempFolder outside = new();

    static string Packages
    {
        get
        {
            var folder = Environment.GetEnvironmentVariable("RANKEVOLVE_TEST_PACKAGES");
            Assert.SkipWhen(
                folder is null, "Run `dotnet pack` and set RANKEVOLVE_TEST_PACKAGES to the packages' folder.");
            return folder;
        }
    }

    public void Dispose() => outside.Dispose();

    [Fact]
    public async Task An_application_with_an_evolved_ranker_finds_what_the_installed_tool_finds()
    {
        const string Query = "heat transfer in a laminar boundary layer";
        var cranfield = TestData.At("cranfield");
        await RunAsync("dotnet", "tool", "install", "RankEvolve", "--tool-path", "tool", "--source", Packages);
        var tool = outside["tool/rankevolve"];
        var run = JsonNode.Parse(await RunAsync(
            tool, "evolve", "--seed", "bm25", "--datasets", cranfield, "--steps", "15", "--out", "run", "--json"));
        File.WriteAllLines(outside["documents.tsv"], File.ReadLines(Path.Combine(cranfield, "corpus.jsonl"))
            .Select(line => JsonNode.Parse(line)).Select(document => $"{document["_id"]}\t{document["text"]}"));
        outside.Write("app/best.cs", File.ReadAllText(outside["run/best.cs"]));
        await BuildAsync("RankEvolve.Retrieval",
            File.ReadAllText(Path.Combine(TestData.Repository, "samples", "Search", "Program.cs")));

        var found = await RunAsync("dotnet", "out/app.dll", "documents.tsv", Query);
        var expected =
            JsonNode.Parse(await RunAsync(tool, "search", "documents.tsv", Query, "--ranker", "run/best.cs", "--json"));

        Assert.True((int)run["best"]["step"] > 0);
        Assert.Equal(10, expected["hits"].AsArray().Count);
        Assert.Equal(expected["hits"].AsArray().Select(hit => (string)hit["id"]), found.Trim().Split('\n')
            .Select(line => line.Split('\t')[0]));
        Assert.Empty(Directory.GetFiles(outside["out"], "*CodeAnalysis*"));
    }

    [Fact]
    public async Task The_manuals_program_evaluates_and_evolves_through_the_packages()
    {
        outside.Write("run.yaml", "dataset: dotnet/xml\nsteps: 6");
        await BuildAsync("RankEvolve.Evolution", Pages.Blocks("csharp")
            .Single(block => block.Text.Contains("Evolver.RunAsync")).Text);

        var output = await RunAsync("dotnet", "out/app.dll");

        Assert.Contains("held-out queries", output);
        Assert.Matches(@"dotnet/data: 0[.,]\d+", output);
    }

    [Fact]
    public void The_tool_for_this_platform_is_under_130_MB_unpacked()
    {
        var name = $"RankEvolve.{RuntimeInformation.RuntimeIdentifier}.*.nupkg";
        using var package = ZipFile.OpenRead(Directory.GetFiles(Packages, name).Single());

        Assert.Contains(package.Entries, entry => entry.Name.Contains("onnxruntime"));
        Assert.InRange(package.Entries.Sum(entry => entry.Length), 1, 130_000_000);
    }

    [Fact]
    public void The_retrieval_package_carries_its_documentation()
    {
        using var package = ZipFile.OpenRead(Directory.GetFiles(Packages, "RankEvolve.Retrieval.*.nupkg").Single());

        Assert.NotNull(package.GetEntry("lib/net10.0/RankEvolve.Retrieval.xml"));
    }

    /// <summary>
    /// Restores into a folder of its own, so that a stale package of the same version cannot stand in.
    /// </summary>
    async Task BuildAsync(string package, string program)
    {
        var restored = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        outside.Write("app/Program.cs", program);
        outside.Write("app/app.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <RestorePackagesPath>../packages</RestorePackagesPath>
                <RestoreSources>{Packages};{restored}</RestoreSources>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="{package}" Version="*" /></ItemGroup>
            </Project>
            """);
        await RunAsync("dotnet", "build", "app", "--output", "out", "--disable-build-servers");
    }

    async Task<string> RunAsync(string program, params string[] arguments)
    {
        var result = await Tool.FinishAsync(Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = outside.Path,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["LANG"] = "de_DE.UTF-8" },
        }));
        Assert.True(result.Status == 0, result.Output + result.Error);
        return result.Output;
    }
}

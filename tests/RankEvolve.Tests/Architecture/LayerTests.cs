using ArchUnitNET.Loader;
using RankEvolve.Cli;
using RankEvolve.Cluster;
using RankEvolve.Evaluation;
using RankEvolve.Evolution;

namespace RankEvolve.Tests.Architecture;

/// <summary>
/// Projects share their internals, since public means promised. These rules stand in for access levels.
/// </summary>
public class LayerTests
{
    // A folder may use only those before it. What lies at a project's root is its helpers and its entry points.
    static readonly Dictionary<string, string> Order = new()
    {
        ["Evaluation"] = "Metrics Formats Catalog Datasets Containment Candidates Ranking Workers Comparison Searching "
            + "Targets",
        ["Evolution"] = "Settings Patches Rewriting Proposers Genetic Seeds Trials Store Experiments Strategies "
            + "Prompts Runs Reports Agents",
        ["Cluster"] = "Messages Server Coordinator Worker",
        ["Cli"] = "Tables Runs Serving Commands CommandLine",
    };

    // The folders of other projects that each may not use.
    static readonly Dictionary<string, string> Closed = new()
    {
        ["Evaluation"] = "",
        ["Evolution"] = "Evaluation.Containment Evaluation.Formats Evaluation.Searching",
        ["Cluster"] = "Evaluation.Catalog Evaluation.Comparison Evaluation.Containment Evaluation.Metrics "
            + "Evaluation.Searching Evaluation.Targets",
        ["Cli"] = "Evaluation.Containment Evolution.Genetic Evolution.Patches Evolution.Prompts Evolution.Strategies "
            + "Cluster.Messages",
    };

    static readonly List<(string[] From, string[] To, string Use)> Uses =
    [
        .. from type in new ArchLoader()
               .LoadAssemblies(
                   typeof(InputException).Assembly, typeof(Evolver).Assembly, typeof(ClusterException).Assembly,
                   typeof(CommandTree).Assembly)
               .Build().Types
           from target in type.Dependencies.Select(use => use.Target).Distinct()
           where type.Namespace.FullName.Split('.') is ["RankEvolve", _, _, ..]
               && target.Namespace?.FullName.Split('.') is ["RankEvolve", _, _, ..]
           select (type.Namespace.FullName.Split('.')[1..], target.Namespace.FullName.Split('.')[1..],
               $"{type.FullName} uses {target.FullName}"),
    ];

    [Fact]
    public void Folders_depend_one_way()
    {
        var within = Uses.FindAll(use => use.From[0] == use.To[0]);

        Assert.True(within.Count > 500);
        Assert.Empty(within.Where(use => Place(use.To) < 0 || Place(use.To) > Place(use.From)).Select(use => use.Use));

        static int Place(string[] folder) => Array.IndexOf(Order[folder[0]].Split(' '), folder[1]);
    }

    [Fact]
    public void A_project_keeps_out_of_the_inner_folders_of_the_others() => Assert.Empty(Uses
        .Where(use => Closed[use.From[0]].Split(' ').Contains($"{use.To[0]}.{use.To[1]}"))
        .Select(use => use.Use));
}

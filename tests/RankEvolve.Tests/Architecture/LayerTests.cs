using System.Text.RegularExpressions;
using System.Xml.Linq;
using ArchUnitNET.Loader;

namespace RankEvolve.Tests.Architecture;

/// <summary>
/// Projects share their internals, since public means promised. These rules stand in for access levels.
/// </summary>
public partial class LayerTests
{
    // A project may use only those before it, and so may a folder. What lies at a project's root is its helpers and its
    // entry points.
    static readonly OrderedDictionary<string, string> Order = new()
    {
        ["Retrieval"] = "Kernels Caching Analysis Indexing Vectors Channels Scoring Targets",

        ["Data"] = "Formats Catalog Vectors Datasets",

        ["ModelClients"] = "Settings Calls Budgets Chat Command Proposers Embeddings",

        ["Evaluation"] = "Metrics Containment Candidates Ranking Workers Comparison",

        ["Targets"] = "Plans Planning OpenSearch",

        ["Evolution"] =
            "Settings Patches Rewriting Genetic Seeds Trials Verdicts Store Experiments Strategies Prompts Runs",

        ["Operations"] = "Requests Listing Measuring Searching Serving Shipping Exporting Reports Refining Agents",

        ["Cluster"] = "Messages Server Coordinator Worker",

        ["Cli"] = "Tables Runs Commands CommandLine",
    };

    // The folders of earlier projects that each may not use.
    static readonly Dictionary<string, string> Closed = new()
    {
        ["Targets"] = "Evaluation.Containment",
        ["Evolution"] = "Evaluation.Containment Data.Formats Targets.Plans Targets.Planning Targets.OpenSearch",
        ["Operations"] = "Evaluation.Containment",
        ["Cluster"] = "Data.Catalog Evaluation.Comparison Evaluation.Containment Evaluation.Metrics",
        ["Cli"] = "Evaluation.Containment Evolution.Genetic Evolution.Patches Evolution.Prompts Evolution.Strategies "
            + "Cluster.Messages",
    };

    static readonly string Source = Path.Combine(TestData.Repository, "src");

    // Retrieval has one namespace, so a type's folder is taken from its file.
    static readonly Dictionary<string, Place> Places = DeclaredTypes().DistinctBy(type => type.Key).ToDictionary();

    static readonly List<Use> Uses = FindUses();

    [Fact]
    public void Projects_depend_one_way()
    {
        var projects = Directory.GetDirectories(Source).Select(ProjectOf);
        Assert.Equal(Order.Keys.Order(), projects.Order());

        foreach (var project in Order.Keys)
        {
            var file = XDocument.Load(Path.Combine(Source, $"RankEvolve.{project}", $"RankEvolve.{project}.csproj"));
            var referenced = file.Descendants("ProjectReference")
                .Select(reference => ProjectOf(Path.GetDirectoryName(reference.Attribute("Include").Value)));
            Assert.All(referenced, other => Assert.InRange(Order.IndexOf(other), 0, Order.IndexOf(project) - 1));
        }
    }

    [Fact]
    public void Every_folder_has_its_place() =>
        Assert.DoesNotContain(Places.Values, place => place.Folder != "" && place.Rank < 0);

    [Fact]
    public void Folders_depend_one_way()
    {
        var within = Uses.FindAll(use => use.From.Project == use.To.Project);

        Assert.True(within.Count > 500);
        Assert.Contains(within, use => use.From.Project == "Retrieval");
        AssertNone(within.Where(use => use.To.Rank > use.From.Rank));
    }

    [Fact]
    public void A_project_keeps_out_of_the_inner_folders_of_the_others() => AssertNone(Uses.Where(use =>
        Closed.GetValueOrDefault(use.From.Project, "").Split(' ').Contains($"{use.To.Project}.{use.To.Folder}")));

    static void AssertNone(IEnumerable<Use> uses)
    {
        var found = string.Join('\n', uses.Select(use => use.Description).Distinct());
        Assert.True(found == "", found);
    }

    static string ProjectOf(string folder) => Path.GetFileName(folder)["RankEvolve.".Length..];

    static IEnumerable<KeyValuePair<string, Place>> DeclaredTypes()
    {
        foreach (var file in Directory.EnumerateFiles(Source, "*.cs", SearchOption.AllDirectories))
        {
            var segments = Path.GetRelativePath(Source, file).Split(Path.DirectorySeparatorChar);
            var place = new Place(ProjectOf(segments[0]), segments.Length > 2 ? segments[1] : "");
            var code = File.ReadAllText(file);
            var space = Namespace().Match(code).Groups[1].Value;
            foreach (Match type in Declaration().Matches(code))
                yield return new($"{space}.{type.Groups[1].Value}", place);
        }
    }

    static List<Use> FindUses()
    {
        var assemblies = Order.Keys
            .Select(project => project == "Cli" ? "rankevolve" : $"RankEvolve.{project}")
            .Select(System.Reflection.Assembly.Load);
        return
        [
            .. from type in new ArchLoader().LoadAssemblies([.. assemblies]).Build().Types
               from target in type.Dependencies.Select(use => use.Target).Distinct()

               // The loader takes one type's generic parameter for another's.
               where !target.IsGenericParameter
               let user = PlaceOf(type.FullName)
               let used = PlaceOf(target.FullName)
               where user is { Folder: not "" } && used is { Folder: not "" }
               select new Use(user, used, $"{type.FullName} uses {target.FullName}"),
        ];

        static Place PlaceOf(string type) => Places.GetValueOrDefault(type.Split('+', '`')[0]);
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(
        @"^(?:[a-z]+ )*(?:class|record|struct|enum|interface|delegate \S+) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    sealed record Place(string Project, string Folder)
    {
        public int Rank => Array.IndexOf(Order[Project].Split(' '), Folder);
    }

    sealed record Use(Place From, Place To, string Description);
}

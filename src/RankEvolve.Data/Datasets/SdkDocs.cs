using System.Runtime.InteropServices;
using System.Xml;
using System.Xml.Linq;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>
/// The built-in demonstration datasets, derived from the .NET SDK's API documentation. A query is a type's summary,
/// and that type's members are relevant: the labels come from structure, not from people.
/// </summary>
static class SdkDocs
{
    public const string Suite = "dotnet";

    const int FewestMembers = 4;
    const int FewestWords = 5;

    static readonly Dictionary<string, string> Namespaces = new()
    {
        ["dotnet/net"] = "System.Net",
        ["dotnet/xml"] = "System.Xml",
        ["dotnet/security"] = "System.Security",
        ["dotnet/data"] = "System.Data",
    };

    public static IReadOnlyCollection<string> Names => Namespaces.Keys;

    /// <summary>The folder that holds <c>shared</c>, <c>sdk</c> and <c>packs</c>.</summary>
    public static string DotnetRoot => Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());

    public static CollectionSource Read(string name, string dotnetRoot)
    {
        var entries = Entries(name, dotnetRoot).DistinctBy(entry => entry.Id).ToList();
        var members = entries
            .Where(entry => entry.Id[0] != 'T' && !entry.Id.Contains(".#c", StringComparison.Ordinal))
            .DistinctBy(entry => entry.Text)
            .ToList();
        var byType = members.ToLookup(member => DeclaringType(member.Id), member => member.Id);
        var topics = entries
            .Where(entry => entry.Id[0] == 'T' && entry.Text.Split(' ').Length >= FewestWords)
            .Select(type => new Topic(type.Id[2..], type.Text, [.. byType[type.Id[2..]]], []))
            .Where(topic => topic.Relevant.Length >= FewestMembers)
            .ToList();
        if (topics.Count == 0)
        {
            throw new InputException(
                $"{name} is made from the .NET SDK's API documentation, and there is none under "
                + $"{Path.Combine(dotnetRoot, "packs")}. Install the SDK from Microsoft, or name other datasets, "
                + "as in --datasets beir/scifact.");
        }
        var corpus = new CorpusSource(
            name, () => Digest.Of(members.SelectMany(member => new[] { member.Id, member.Text })), () => members);
        return new CollectionSource(name, corpus, topics, Qrels.Of(topics));
    }

    static IEnumerable<Document> Entries(string name, string dotnetRoot) =>
        from file in Files(Namespaces[name], dotnetRoot)
        from member in Load(file).Descendants("member")
        let id = (string?)member.Attribute("name")
        let words = Prose(member.Element("summary")).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        where id is [_, ':', ..] && words.Length > 0
        select new Document(id, string.Join(' ', words));

    /// <summary>From the newest reference pack that has any.</summary>
    static IEnumerable<string> Files(string prefix, string dotnetRoot)
    {
        var packs = new DirectoryInfo(Path.Combine(dotnetRoot, "packs", "Microsoft.NETCore.App.Ref"));
        return (packs.Exists ? packs.GetDirectories() : [])
            .OrderByDescending(pack => Version.TryParse(pack.Name.Split('-')[0], out var version) ? version : null)
            .Select(pack => Directory.GetFiles(pack.FullName, $"{prefix}.*xml", SearchOption.AllDirectories))
            .FirstOrDefault(files => files.Length > 0, [])
            .Order(StringComparer.Ordinal);
    }

    static XDocument Load(string path)
    {
        try
        {
            return XDocument.Load(path);
        }
        catch (XmlException error)
        {
            throw new Place(path, error.LineNumber).Error("this file of the .NET SDK is damaged. Reinstall it.", error);
        }
    }

    // A cross-reference reads as the short name that the rendered page shows.
    static string Prose(XNode? node) => node switch
    {
        XText text => text.Value,
        XElement { IsEmpty: true, FirstAttribute.Value: var target } =>
            $" {target.Split('(')[0].Split('.', ':')[^1].Split('`')[0]} ",
        XElement element => string.Concat(element.Nodes().Select(Prose)),
        _ => "",
    };

    static string DeclaringType(string memberId)
    {
        var name = memberId[2..].Split('(')[0];
        return name[..Math.Max(0, name.LastIndexOf('.'))];
    }
}

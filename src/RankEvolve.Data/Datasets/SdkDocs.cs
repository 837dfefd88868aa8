using System.Runtime.InteropServices;
using System.Xml;
using System.Xml.Linq;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>
/// The built-in demonstration datasets, derived from the .NET SDK's API documentation. The labels come from its
/// structure, not from people.
/// </summary>
static class SdkDocs
{
    public const string Suite = "dotnet";

    /// <summary>A query describes a parameter, and the parameter's type is relevant.</summary>
    public const string Types = "dotnet/types";

    const int FewestMembers = 4;
    const int MostParameters = 1500;
    const int FewestWords = 5;

    static readonly Dictionary<string, string> Namespaces = new()
    {
        ["dotnet/net"] = "System.Net",
        ["dotnet/xml"] = "System.Xml",
        ["dotnet/security"] = "System.Security",
        ["dotnet/data"] = "System.Data",
    };

    /// <summary>The group <see cref="Suite"/>. A query is a type's summary, and its members are relevant.</summary>
    public static IReadOnlyCollection<string> Group => Namespaces.Keys;

    public static IEnumerable<string> Names => Group.Append(Types);

    /// <summary>The folder that holds <c>shared</c>, <c>sdk</c> and <c>packs</c>.</summary>
    public static string DotnetRoot => Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory());

    public static CollectionSource Read(string name, string dotnetRoot)
    {
        var (documents, topics) = name == Types
            ? OfParameters([.. Members("System", dotnetRoot)])
            : OfTypes([.. Entries(Members(Namespaces[name], dotnetRoot))]);
        if (topics.Count == 0)
        {
            throw new InputException(
                $"{name} is made from the .NET SDK's API documentation, and there is none under "
                + $"{Path.Combine(dotnetRoot, "packs")}. Install the SDK from Microsoft, or name other datasets, "
                + "as in --datasets beir/scifact.");
        }
        var corpus = new CorpusSource(
            name, () => Digest.Of(documents.SelectMany(one => new[] { one.Id, one.Text })), () => documents);
        return new CollectionSource(name, corpus, topics, Qrels.Of(topics));
    }

    static (List<Document>, List<Topic>) OfTypes(List<Document> entries)
    {
        var members = entries
            .Where(entry => entry.Id[0] != 'T' && !entry.Id.Contains(".#c", StringComparison.Ordinal))
            .DistinctBy(entry => entry.Text)
            .ToList();
        var byType = members.ToLookup(member => DeclaringType(member.Id), member => member.Id);
        var topics = entries
            .Where(entry => entry.Id[0] == 'T' && entry.Text.Split(' ').Length >= FewestWords)
            .Select(type => new Topic(type.Id[2..], type.Text, [.. byType[type.Id[2..]]], []))
            .Where(topic => topic.Relevant.Length >= FewestMembers);
        return (members, [.. topics]);
    }

    /// <summary>Types of System itself, such as String, are no answers: they would fit anything.</summary>
    static (List<Document>, List<Topic>) OfParameters(List<XElement> members)
    {
        var types = Entries(members).Where(entry => entry.Id[0] == 'T')
            .Select(type => new Document(type.Id[2..], type.Text, Title: type.Id.Split('.', ':')[^1]))
            .ToList();
        var answers = types.Select(type => type.Id).Where(id => id.Count('.') > 1).ToHashSet();
        var topics = members.SelectMany(Parameters)
            .Where(parameter => answers.Contains(parameter.Type) && parameter.Text.Split(' ').Length >= FewestWords)
            .GroupBy(parameter => parameter.Text, parameter => parameter.Type)
            .Select(same => new Topic(Digest.Of(same.Key)[..12], same.Key, [.. same.Distinct()], []))
            .OrderBy(topic => topic.Id, StringComparer.Ordinal);
        return (types, [.. topics.Take(MostParameters)]);
    }

    // A method's name ends in its parameters' types. Those with type arguments, in braces, are passed over.
    static IEnumerable<(string Type, string Text)> Parameters(XElement member)
    {
        var texts = member.Elements("param").Select(Sentence).ToList();
        var types = $"{member.Attribute("name")?.Value}".Split('(', ')') is [_, var list, ..] && !list.Contains('{')
            ? list.Split(',')
            : [];
        return types.Length == texts.Count ? types.Zip(texts) : [];
    }

    static IEnumerable<XElement> Members(string prefix, string dotnetRoot) =>
        Files(prefix, dotnetRoot).SelectMany(file => Load(file).Descendants("member"));

    static IEnumerable<Document> Entries(IEnumerable<XElement> members) => members
        .Select(member => new Document($"{member.Attribute("name")?.Value}", Sentence(member.Element("summary"))))
        .Where(entry => entry is { Id: [_, ':', ..], Text: not "" })
        .DistinctBy(entry => entry.Id);

    static string Sentence(XElement? element) =>
        string.Join(' ', Prose(element).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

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

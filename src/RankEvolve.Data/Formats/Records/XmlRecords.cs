using System.Xml;
using System.Xml.Linq;

namespace RankEvolve.Data.Formats;

/// <summary>Streams the repeated element of an XML file. No DTD is read, so no entity is ever expanded.</summary>
static class XmlRecords
{
    const int SurveyedNodes = 20_000;

    // Solr writes <field name="title"> in updates, and <str name="title"> and the like in responses.
    static readonly string[] NamedByAttribute =
        ["field", "str", "int", "long", "float", "double", "bool", "date", "arr"];

    public static IEnumerable<Node> Read(InputFile file, FileAccount account)
    {
        var path = RecordPath(file, account.Warn);
        var depth = path.Count('/');
        using var text = new RecordTextReader(new TextInput(file, account.Warn));
        using var reader = Open(text);
        var open = new List<string>();
        while (Intact(file, Next) is { } record)
            yield return record;

        Node? Next()
        {
            while (Step(reader, open, file))
            {
                if (reader.NodeType != XmlNodeType.Element || reader.Depth != depth)
                    continue;
                var (place, isRecord) = (PlaceOf(reader, file), string.Join('/', open) == path);
                text.StartRecord();
                var element = Load(reader, file);
                if (isRecord)
                    return ToNode(element, place);
                if (element.HasElements && !IsField(element))
                    account.Skip($"the <{element.Name}> elements", account.Schema.Fits(ToNode(element, place).Names));
            }
            return null;
        }
    }

    /// <summary>The outermost element that repeats, has parts, and holds most of the start of the file.</summary>
    static string RecordPath(InputFile file, Action<string> warn) => Intact(file, () =>
    {
        using var text = new RecordTextReader(new TextInput(file, warn));
        using var reader = Open(text);
        var (open, seen) = (new List<string>(), new OrderedDictionary<string, (int Count, int Parts)>());
        for (var nodes = 0; nodes < SurveyedNodes && Step(reader, open, file); nodes++)
        {
            text.StartRecord();
            if (reader.NodeType != XmlNodeType.Element)
                continue;
            var isField = NamedByAttribute.Contains(reader.LocalName) && reader["name"] is not null;
            for (var depth = 1; depth <= open.Count; depth++)
            {
                var path = string.Join('/', open[..depth]);
                var (count, parts) = seen.GetValueOrDefault(path);
                seen[path] = depth < open.Count ? (count, parts + 1 + reader.AttributeCount)
                    : (count + 1, parts + (isField ? 0 : reader.AttributeCount));
            }
        }
        var large = seen.Where(one => one.Value.Parts > 0 && 2 * one.Value.Parts >= seen.GetAt(0).Value.Parts).ToList();
        return seen.Keys.FirstOrDefault(path => path is "add/doc" or "response/result/doc")
            ?? large.Find(one => one.Value.Count > 1).Key
            ?? seen.FirstOrDefault(one => one.Value.Count > 1 && seen.Count == 2).Key
            ?? large.LastOrDefault().Key
            ?? "";
    });

    static XmlReader Open(TextReader text) => XmlReader.Create(text, new XmlReaderSettings
    {
        DtdProcessing = DtdProcessing.Ignore,
        ConformanceLevel = ConformanceLevel.Auto,
        CheckCharacters = false,
    });

    /// <summary>Moves on, and keeps the names of the open elements.</summary>
    static bool Step(XmlReader reader, List<string> open, InputFile file)
    {
        if (!reader.Read())
            return false;
        if (reader.NodeType != XmlNodeType.Element)
            return true;
        open.RemoveRange(reader.Depth, open.Count - reader.Depth);
        open.Add(Shallow(reader, file).LocalName);
        return true;
    }

    static XmlReader Shallow(XmlReader reader, InputFile file) => reader.Depth < InputLimits.JsonDepth
        ? reader
        : throw PlaceOf(reader, file)
            .Error($"elements nest more than {InputLimits.JsonDepth} deep, which is the limit.");

    /// <summary>The element that starts here, without namespaces. The reader is left on its end.</summary>
    static XElement Load(XmlReader reader, InputFile file)
    {
        var (element, isEmpty) = (new XElement(Shallow(reader, file).LocalName), reader.IsEmptyElement);
        while (reader.MoveToNextAttribute())
        {
            if (reader.Name != "xmlns" && reader.Prefix != "xmlns")
                element.SetAttributeValue(reader.LocalName, reader.Value);
        }
        while (!isEmpty && reader.Read() && reader.NodeType != XmlNodeType.EndElement)
        {
            if (reader.NodeType == XmlNodeType.Element)
                element.Add(Load(reader, file));
            else if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace)
                element.Add(new XText(reader.Value));
        }
        return element;
    }

    static Node ToNode(XElement element, Place place)
    {
        var members = Attributes(element).Select(one => (one.Name.LocalName, (object?)one.Value)).ToList();
        if (OwnText(element) is { Length: > 0 } own)
            members.Add(("text", own));
        foreach (var same in element.Elements().GroupBy(NameOf))
        {
            // The language of <title lang="en"> must not hide that it is the title.
            members.Add((same.Key, same.ToList() is [var only]
                ? only.Name == "arr" ? Values(only.Elements()) : IsText(only) ? Text(only) : ToNode(only, place)
                : Values(same)));
            if (same.ToList() is [var one] && IsText(one))
                members.AddRange(Attributes(one).Select(extra => ($"{same.Key}.{extra.Name}", (object?)extra.Value)));
        }
        return Node.Of(place, members);

        List<object?> Values(IEnumerable<XElement> items) =>
            [.. items.Select(
                item => IsText(item) && !Attributes(item).Any() ? Text(item) : (object)ToNode(item, place))];
    }

    static bool IsField(XElement element) =>
        NamedByAttribute.Contains(element.Name.LocalName) && element.Attribute("name") is not null;

    static string NameOf(XElement element) =>
        IsField(element) ? element.Attribute("name")!.Value : element.Name.LocalName;

    static IEnumerable<XAttribute> Attributes(XElement element) => IsField(element) ? [] : element.Attributes();

    static bool IsText(XElement element) => !element.HasElements || OwnText(element).Length > 0;

    static string OwnText(XElement element) =>
        string.Concat(element.Nodes().OfType<XText>().Select(text => text.Value)).Trim();

    static string Text(XElement element) => element.HasElements
        ? string.Join(' ', element.DescendantNodes().OfType<XText>().Select(text => text.Value.Trim()))
        : element.Value;

    static Place PlaceOf(XmlReader reader, InputFile file) => new(file.Name, ((IXmlLineInfo)reader).LineNumber);

    static T Intact<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (XmlException error)
        {
            throw new Place(file.Name, Math.Max(1, error.LineNumber)).Error(
                $"this is not well-formed XML. {error.Message} Correct it, and write out any entity of your own.",
                error);
        }
    }
}

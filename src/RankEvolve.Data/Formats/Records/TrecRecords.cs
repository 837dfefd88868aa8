using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace RankEvolve.Data.Formats;

/// <summary>Reads TREC's SGML documents and topics, which are rarely well-formed enough for an XML parser.</summary>
static partial class TrecRecords
{
    const RegexOptions Loose = RegexOptions.IgnoreCase | RegexOptions.Singleline | RegexOptions.NonBacktracking;

    static readonly string[] DocumentFields = ["docno", "title", "text"];
    static readonly Regex DocumentTag = new(@"</?doc(\s[^<>]*)?>", Loose);
    static readonly Regex TopicTag = new(@"</?top(ic)?(\s[^<>]*)?>", Loose);
    static readonly Regex Tag = new(@"<(/?)([a-z][\w.-]*)(\s[^<>]*)?/?>|<!--[^<>]*-->", Loose);

    public static IEnumerable<Row> Read(TextInput input, FileKind kind) => kind == FileKind.Documents
        ? Blocks(input, DocumentTag, "<DOC>").Select(block => ToDocument(block.Place, block.Text))
        : Blocks(input, TopicTag, "<top>").Select(block => ToTopic(block.Place, block.Text));

    /// <summary>Each element, from its opening tag up to its closing one.</summary>
    static IEnumerable<(Place Place, string Text)> Blocks(TextInput input, Regex boundary, string element)
    {
        var text = new StringBuilder();
        Place? opened = null;
        for (var place = input.Place; input.ReadLine() is { } line; place = input.Place)
        {
            var from = 0;
            for (var tag = boundary.Match(line); tag.Success; tag = tag.NextMatch())
            {
                if (tag.Value[1] == '/' == opened is null)
                    throw (opened ?? place).Error($"this {element} element lacks its opening or closing tag. Add it.");
                if (opened is { } start)
                    yield return (start, text.Append(line, from, tag.Index - from).ToString());
                (opened, from) = opened is null ? (place, tag.Index) : ((Place?)null, tag.Index + tag.Length);
                text.Clear();
            }
            if (opened is not null)
                text.Append(line, from, line.Length - from).Append('\n');
            if (text.Length > InputLimits.RecordBytes)
                throw TextInput.TooLong(opened ?? place);
        }
        if (opened is { } unclosed)
            throw unclosed.Error($"this {element} is never closed. The file may have been cut short.");
    }

    static Row ToDocument(Place place, string sgml)
    {
        StringBuilder id = new(), title = new(), body = new(), dropped = new();
        var (target, until) = (body, "");
        foreach (var (name, closes, text) in Pieces(sgml))
        {
            if (target == body && !closes)
            {
                until = name;
                target = name switch
                {
                    "docno" => id,
                    "title" or "headline" or "head" or "hl" or "ti" => title,
                    "docid" or "dochdr" or "docoldno" => dropped,
                    _ => body,
                };
            }
            else if (closes ? name == until : name == "text")
            {
                target = body;
            }
            if (text.Length > 0)
                target.Append(text).Append(' ');
        }
        return new Row(place, DocumentFields, [id.ToString(), title.ToString(), body.ToString()]);
    }

    // A topic's field runs to the next tag, closed or not.
    static Row ToTopic(Place place, string sgml)
    {
        var fields = new Dictionary<string, object?>();
        if (NumberAttribute().Match(sgml) is { Success: true } number)
            fields["num"] = number.Groups[1].Value;
        foreach (var (name, _, text) in Pieces(sgml).Where(piece => !piece.Closes && piece.Text.Length > 0))
            fields.TryAdd(name, Label().Replace(text, ""));
        return new Row(place, [.. fields.Keys], [.. fields.Values]);
    }

    /// <summary>Each tag with the text that follows it.</summary>
    static IEnumerable<(string Name, bool Closes, string Text)> Pieces(string sgml)
    {
        for (var tag = Tag.Match(sgml); tag.Success;)
        {
            var next = tag.NextMatch();
            var text = sgml[(tag.Index + tag.Length)..(next.Success ? next.Index : sgml.Length)];
            text = text.Replace("<![CDATA[", "").Replace("]]>", "");
            yield return (
                tag.Groups[2].Value.ToLowerInvariant(), tag.Groups[1].Length > 0, WebUtility.HtmlDecode(text.Trim()));
            tag = next;
        }
    }

    [GeneratedRegex("""^<\w+\s+(?:number|id)\s*=\s*["']([^"']*)""")]
    private static partial Regex NumberAttribute();

    // Early topics say "Number: 051" where their judgments say 51.
    [GeneratedRegex(@"^(Number:\s*(0+(?=\d))?|(Topic|Description|Narrative):\s*)")]
    private static partial Regex Label();
}

using System.Buffers;
using System.Net;
using System.Text;
using AngleSharp.Html;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;

namespace RankEvolve.Data.Formats;

/// <summary>What a reader sees of HTML. It is only tokenized, so no nesting can make it slow.</summary>
static class HtmlText
{
    static readonly HashSet<string> Inline =
        ["a", "abbr", "b", "code", "em", "font", "i", "mark", "s", "small", "span", "strong", "sub", "sup", "u", "wbr"];

    static readonly SearchValues<string> CommonTags =
        SearchValues.Create(["</p>", "</div>", "</li>", "</span>", "<br"], StringComparison.OrdinalIgnoreCase);

    /// <summary>The text without its tags, scripts and styles, and with its entities decoded.</summary>
    public static string Strip(string html)
    {
        if (!html.AsSpan().ContainsAny('<', '&'))
            return html;

        // A feed may have escaped its markup once more.
        var (title, text) =
            Read(html.StartsWith("&lt;", StringComparison.Ordinal) ? WebUtility.HtmlDecode(html) : html);
        return $"{title} {text}".Trim();
    }

    public static bool HasTags(string text) => text.AsSpan().ContainsAny(CommonTags);

    /// <summary>A page's title, or else its first heading, and the rest of its text without the navigation.</summary>
    public static (string Title, string Text) Read(string html)
    {
        StringBuilder title = new(), heading = new(), body = new(), hidden = new();
        var (target, until) = (body, "");
        using var tokenizer = new HtmlTokenizer(new TextSource(html), HtmlEntityProvider.Resolver);
        for (HtmlToken token; (token = tokenizer.Get()).Type != HtmlTokenType.EndOfFile;)
        {
            if (token.Type == HtmlTokenType.Character)
                target.Append(token.Data);
            if (token is not HtmlTagToken tag || Inline.Contains(tag.Name))
                continue;
            target.Append(' ');
            var opens = tag.Type == HtmlTokenType.StartTag && !tag.IsSelfClosing;
            if (opens && tag.Name is "script" or "style")
                tokenizer.State = tag.Name == "script" ? HtmlParseMode.Script : HtmlParseMode.Rawtext;
            if (!opens && tag.Name == until)
            {
                (target, until) = (body, "");
            }
            else if (opens && target == body)
            {
                until = tag.Name;
                target = tag.Name switch
                {
                    "title" when title.Length == 0 => title,
                    "h1" when title.Length == 0 && heading.Length == 0 => heading,
                    "script" or "style" or "template" or "noscript" or "nav" or "svg" => hidden,
                    _ => body,
                };
            }
        }
        return (Spaced(title.Append(heading)), Spaced(body));
    }

    static string Spaced(StringBuilder text) =>
        string.Join(' ', text.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
}

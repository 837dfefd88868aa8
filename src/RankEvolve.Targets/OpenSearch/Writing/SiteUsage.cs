using System.Text.Json.Nodes;
using static RankEvolve.Targets.OpenSearch.Json;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>The guide to putting a <see cref="SiteBundle"/> in service, and taking it out again.</summary>
/// <param name="site">What is in service now.</param>
/// <param name="newFields">Those that the index gains.</param>
/// <param name="hasWider">Whether there is a wider request.</param>
/// <param name="cost">Null if it was not measured.</param>
sealed class SiteUsage(Site site, IReadOnlyList<string> newFields, bool hasWider, SiteCost? cost)
{
    readonly SiteOrigin origin = site.Origin;

    // The alias's filter and routing, if the application searches an alias.
    JsonObject? AliasOptions => origin.Indexes.Values.FirstOrDefault(options => options is not null);

    string Alias => AliasOptions is null ? $"{origin.Name}-live" : origin.Name;

    string NewIndex => $"{origin.Indexes.Keys.Max(StringComparer.Ordinal)}-ranked";

    public string Text()
    {
        string[] pages =
        [
            "site-usage.md",
            newFields.Count > 0 ? "site-reindex.md" : "site-no-reindex.md",
            .. hasWider ? ["site-wider.md"] : Array.Empty<string>(),
        ];
        var values = Values();
        return string.Join('\n', pages.Select(page => Bundle.Page(page, values)));
    }

    static string ForAShell(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    static JsonObject Copying(IEnumerable<string> from, string to) => new()
    {
        ["source"] = Nest("index", List(from)),
        ["dest"] = new JsonObject { ["index"] = to, ["version_type"] = "external", ["pipeline"] = "_none" },
        ["conflicts"] = "proceed",
    };

    Dictionary<string, string> Values()
    {
        var old = origin.Indexes.Keys;
        var restored = origin.Indexes.Select(index => Action("add", index.Key, index.Value));
        return new()
        {
            ["url"] = ForAShell(origin.Server),
            ["alias"] = Alias,
            ["new"] = Uri.EscapeDataString(NewIndex),
            ["page"] = $"{site.Request.PageSize}",
            ["fields"] = string.Join(", ", newFields.Select(name => $"`{name}`")),
            ["cost"] = Cost(),
            ["aliasing"] = AliasOptions is null
                ? $"Your application uses `{origin.Name}` itself, so this makes the alias `{Alias}`. Have the "
                    + "application search and write through that name from now on."
                : $"This moves the alias `{Alias}` in one step.",
            ["reindex"] = ForAShell(Line(Copying(old, NewIndex))),
            ["switch"] = Actions(
            [
                .. old.Where(_ => AliasOptions is not null).Select(index => Action("remove", index)),
                Action("add", NewIndex, AliasOptions),
            ]),
            ["rollback"] = Actions([Action("remove", NewIndex), .. restored]),
        };

        static string Actions(JsonNode[] actions) => ForAShell(Line(Nest("actions", new JsonArray(actions))));
    }

    JsonObject Action(string kind, string index, JsonObject? options = null)
    {
        var action = options?.Copy() ?? [];
        action["index"] = index;
        action["alias"] = Alias;
        return Nest(kind, action);
    }

    string Cost()
    {
        if (cost is null)
        {
            return "This was not measured on your documents. `ship --verify URL` measures it on a copy, and writes the "
                + "figures here. Expect each new field to take about as much room and time as your own text does, and "
                + "one of grams about three times as much.";
        }
        var time = $"A search took {cost.MsAfter:F1} ms in place of {cost.MsBefore:F1} ms, as the median round trip "
            + $"on a copy. That is {cost.MsAfter / cost.MsBefore:F1} times as long.";
        return cost is { BytesBefore: { } before, BytesAfter: { } after }
            ? $"{time} The index took {after / 1e6:F1} MB in place of {before / 1e6:F1} MB, which is "
                + $"{(double)after / before:F1} times as much."
            : time;
    }
}

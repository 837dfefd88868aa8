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

    bool WasAliased => !origin.Indexes.ContainsKey(origin.Name);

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
        var before = origin.Indexes
            .SelectMany(index => index.Value.Select(alias => new Alias(index.Key, alias.Key, alias.Value)))
            .ToList();

        // Every alias moves, since an application may write through another than it searches.
        var after = before.OrderByDescending(alias => (bool?)alias.Options.At("is_write_index") == true)
            .DistinctBy(alias => alias.Name)
            .Select(alias => alias with { Index = NewIndex })
            .ToList();
        var live = new Alias(NewIndex, $"{origin.Name}-live", null);
        List<Alias> added = WasAliased ? after : [.. after, live];
        List<Alias> restored = WasAliased ? before : [.. before, live with { Index = origin.Name }];
        return new()
        {
            ["url"] = ForAShell(origin.Server),
            ["new"] = Uri.EscapeDataString(NewIndex),
            ["page"] = $"{site.Request.PageSize}",
            ["fields"] = string.Join(", ", newFields.Select(name => $"`{name}`")),
            ["cost"] = Cost(),
            ["aliasing"] = WasAliased
                ? "This moves all of the old index's aliases in one step."
                : $"You imported `{origin.Name}` by its own name, so this also makes the alias `{live.Name}`. Have "
                    + "your application search and write through an alias from now on.",
            ["reindex"] = ForAShell(Line(Copying(old, NewIndex))),
            ["switch"] = Moving(before, added),
            ["rollback"] = Moving(added, restored),
        };
    }

    static string Moving(List<Alias> from, List<Alias> to)
    {
        var removals = from.Select(alias => (alias with { Options = null }).Action("remove"));
        return ForAShell(Line(Nest("actions", new JsonArray([.. removals, .. to.Select(one => one.Action("add"))]))));
    }

    string Cost()
    {
        if (cost is null && newFields.Count == 0)
            return "The index stays as large as it is. `ship --verify URL` measures a search's time on a copy.";
        if (cost is null)
        {
            return "This was not measured on your documents. `ship --verify URL` measures it on a copy, and writes the "
                + "figures here. On four small indexes, the new one took 1.7 to 2.5 times the room, "
                + "and a search up to twice the time.";
        }
        var time = $"A search took {cost.MsAfter:F1} ms in place of {cost.MsBefore:F1} ms, as the median round trip "
            + $"on a copy. That is {cost.MsAfter / cost.MsBefore:F1} times as long.";
        return cost is { BytesBefore: { } before, BytesAfter: { } after }
            ? $"{time} The index took {after / 1e6:F1} MB in place of {before / 1e6:F1} MB, which is "
                + $"{(double)after / before:F1} times as much."
            : time;
    }

    sealed record Alias(string Index, string Name, JsonNode? Options)
    {
        public JsonObject Action(string kind)
        {
            var action = Options?.AsObject().Copy() ?? [];
            action["index"] = Index;
            action["alias"] = Name;
            return Nest(kind, action);
        }
    }
}

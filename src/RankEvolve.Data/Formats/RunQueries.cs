namespace RankEvolve.Data.Formats;

/// <summary>Finds a query in a run, which may name it by its id or spell out its words.</summary>
/// <param name="names">The run's queries, escaped.</param>
sealed class RunQueries(ICollection<string> names)
{
    readonly ILookup<string, string> byWords = names.ToLookup(name => Words(Uri.UnescapeDataString(name)));
    readonly ILookup<string, string> byId = names.ToLookup(KnownIds.Canonical);

    /// <summary>The run's name for the query. If the run lacks it, the name that it would have.</summary>
    public string NameOf(string id, string text)
    {
        var name = RunFile.Escape(id);
        if (names.Contains(name))
            return name;
        if (byId[KnownIds.Canonical(name)].FirstOrDefault() is { } respelt)
            return respelt;

        // A query that is a mere number or code could be another's id.
        var isSpeltOut = text == id || !Header.IsCode(text);
        return isSpeltOut ? byWords[Words(text)].FirstOrDefault(name) : name;
    }

    static string Words(string text) => QueryNames.Canonical(CsvCell.Unguarded(text));
}

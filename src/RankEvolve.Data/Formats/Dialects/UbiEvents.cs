namespace RankEvolve.Data.Formats;

/// <summary>User Behavior Insights events, each as a click or an impression.</summary>
static class UbiEvents
{
    static readonly string[] Names = ["query", "doc_id", "clicks", "impressions"];

    public static IEnumerable<Row> Read(IEnumerable<Row> rows, FileAccount account)
    {
        bool? isUbi = null;
        var (others, texts) = (0, new Dictionary<string, string>());
        var events = new List<(Place Place, string Search, string Query, string Document, bool IsClick)>();
        foreach (var row in rows)
        {
            if (!(isUbi ??= Starts(row, account)))
            {
                yield return row;
                continue;
            }
            var (action, search) = (Text(row, "actionname"), Text(row, "queryid"));
            var (query, document) = (Text(row, "userquery"), Text(row, "objectid"));
            if (query != "" && search != "")
                texts.TryAdd(search, query);
            if ((IsClick(action) || IsImpression(action)) && document != "" && search + query != "")
                events.Add((row.Place, search, query, document, IsClick(action)));
            else
                others++;
        }
        if (isUbi != true)
            yield break;

        account.Layout = "UBI events";
        if (others > 0)
            account.Skip($"{others:N0} events that are not a click on a result or an impression of one", warn: true);

        // A query_id names one search. Its words may be on another event, or else in the file of queries.
        var names = events.TrueForAll(one => one.IsClick) ? Names[..3] : Names;
        foreach (var (place, search, query, document, isClick) in events)
        {
            var words = query != "" ? query : texts.GetValueOrDefault(search, search);
            string[] values = [words, document, isClick ? "1" : "0", isClick ? "0" : "1"];
            yield return new Row(place, names, values[..names.Length]);
        }
    }

    public static bool IsClick(string action) =>
        Schema.Key(action) is "click" or "clicked" or "clickthrough" or "onclick" or "resultclick" or "productclick";

    public static bool IsImpression(string action) => Schema.Key(action) is "impression" or "view" or "shown";

    // One _bulk body may load the searches, and then their events.
    static bool Starts(Row row, FileAccount account) =>
        account.Schema.Named.Values.Except([Schema.NoColumn]).All(Names.Contains)
        && !row.Names.Any(name => Schema.Key(name) is "docid" or "documentid" or "productid" or "itemid" or "sku")
        && (row.Find("actionname") ?? (account.Layout == "_bulk" ? row.Find("userquery") : null)) is not null;

    static string Text(Row row, string key) => Row.Text(row.Find(key));
}

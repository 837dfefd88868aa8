namespace RankEvolve.Evaluation.Formats;

/// <summary>
/// A whole dataset in one table, whose rows have a query and the text of passages: training pairs and triplets,
/// SQuAD's questions, or judgments joined to their documents.
/// </summary>
sealed class Pairs
{
    static readonly string[] QueryNames = ["anchor", .. Schema.Judgments["text"].Names];

    static readonly string[] PassageNames =
    [
        "positive", "positives", "pos", "positivepassage", "positivepassagestext", "positivectxstext", "context",
        "contexts", "referencecontexts", .. Schema.Documents["text"].Names,
    ];

    readonly string query, passage;
    readonly string? id, title;
    readonly string[] negatives, others;

    Pairs(string[] names, string query, string passage)
    {
        (this.query, this.passage) = (query, passage);
        HasOwnIds = names.Any(name => Schema.Documents["id"].Usual.Contains(Schema.Key(name)));
        var rest = names.Except([query, passage]).ToArray();
        id = First(rest, Schema.Judgments["document"].Names.Except(["id", "url", "document", "doc"]));
        title = First(rest, Schema.Documents["title"].Names.Except(["name", "question"]));
        negatives =
            [.. rest.Where(
                name => IsNegative(Schema.Key(name)) && (!name.Contains('.') || Schema.LeafKey(name) == "text"))];
        others = [.. rest.Except([id, title, .. negatives]).OfType<string>().Where(name => !name.Contains('.'))];

        static bool IsNegative(string key) => key == "neg" || key.Contains("negative");
    }

    /// <summary>Whether each row could also be a document, as in a list of questions and answers.</summary>
    public bool HasOwnIds { get; }

    /// <summary>Null if the columns are not those of pairs.</summary>
    public static Pairs? Of(string[] names) =>
        First(names, QueryNames) is { } query && First([.. names.Except([query])], PassageNames) is { } passage
            ? new Pairs(names, query, passage)
            : null;

    /// <summary>Each passage once. One without an id is named by a hash of its text.</summary>
    public IEnumerable<Row> Documents(IEnumerable<Row> rows)
    {
        var seen = new HashSet<string>();
        string[] names = ["id", "title", "text"];
        return from row in rows
               from one in Passages(row)
               where seen.Add(one.Id)
               select new Row(row.Place, names, [one.Id, one.IsPositive ? Value(row, title) : null, one.Text]);
    }

    public IEnumerable<Row> Judgments(IEnumerable<Row> rows)
    {
        // The other columns of mere pairs say nothing of relevance.
        var kept =
            others.Where(name => (Schema.Judgments.Knows(name) && Schema.Key(name) != "id") || SplitColumn.IsName(name))
            .Where(name => !Schema.Judgments["document"].Names.Contains(Schema.Key(name)))
            .ToArray();
        var graded = First(kept, [.. Schema.Judgments["grade"].Names, .. Schema.Judgments["clicks"].Names]) is not null;
        string[] names = ["query", "doc_id", .. kept, .. graded ? (string[])[] : ["grade"]];
        return from row in rows
               where Row.Text(Value(row, query)) != ""
               from one in Passages(row)
               where one.IsPositive || !graded
               select new Row(row.Place, names,
               [
                   Value(row, query), one.Id, .. kept.Select(name => Value(row, name)),
                   .. graded ? (string[])[] : [one.IsPositive ? "1" : "0"],
               ]);
    }

    IEnumerable<(string Id, string Text, bool IsPositive)> Passages(Row row)
    {
        var given = Row.Text(Value(row, id));
        var positives = given == "" ? Row.List(Value(row, passage)) : [Row.Text(Value(row, passage))];
        return negatives.SelectMany(name => Row.List(Value(row, name))).Select(text => (IdOf(text), text, false))
            .Concat(positives.Select(text => (given == "" ? IdOf(text) : given, text, true)));

        static string IdOf(string text) => Digest.Of(UnicodeText.Composed(text.Trim()))[..16];
    }

    static object? Value(Row row, string? name) =>
        Array.IndexOf(row.Names, name) is var at and >= 0 ? row.Values[at] : null;

    static string? First(string[] names, IEnumerable<string> keys) =>
        keys.Select(key => Array.Find(names, name => Schema.Key(name) == key)).FirstOrDefault(name => name is not null);
}

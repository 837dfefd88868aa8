using System.Text.RegularExpressions;

namespace RankEvolve.Data.Formats;

/// <summary>
/// A whole dataset in one table, whose rows have a query and the text of passages: training pairs and triplets,
/// SQuAD's questions, or judgments joined to their documents.
/// </summary>
sealed partial class Pairs
{
    static readonly string[] AskedNames = ["anchor", .. Schema.Judgments["text"].Names.Except(["keywords", "keyword"])];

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
        HasOwnIds = names.Select(name => new InputColumn(name, [])).Any(one =>
            !one.IsNested && DocumentRoles.IsCalledId(one) && !Schema.Judgments["query"].Names.Contains(one.Key));
        var rest = names.Except([query, passage]).ToArray();
        var ids = Schema.Judgments["document"].Names;
        id = First(rest, ids.Except(["id", "url", "document", "doc"]));
        title = First(rest, Schema.Documents["title"].Names.Except(["name", "question"]));
        negatives = Array.FindAll(rest, IsNegative);
        others = [.. rest.Except(negatives).Where(name => !name.Contains('.') && !ids.Contains(Schema.Key(name)))];

        static bool IsNegative(string name) => Schema.Key(name) is var key
            && (key == "neg" || key.Contains("negative")) && !key.Contains("score")
            && (!name.Contains('.') || Schema.LeafKey(name) == "text");
    }

    sealed record Passage(string Id, string Title, string Text, bool IsPositive);

    /// <summary>Whether each row could also be a document, as in a list of questions and answers.</summary>
    public bool HasOwnIds { get; }

    /// <summary>Whether the passages are answers, which may have been written from some other corpus.</summary>
    public bool AreAnswers => Schema.Key(passage) == "answer";

    /// <summary>Null if the columns are not those of pairs.</summary>
    public static Pairs? Of(string[] names) =>
        First(names, AskedNames) is { } query && First([.. names.Except([query])], PassageNames) is { } passage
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
               select new Row(row.Place, names, [one.Id, one.Title, one.Text]);
    }

    public IEnumerable<Row> Judgments(IEnumerable<Row> rows)
    {
        var sample = InputColumn.Of([.. rows.Take(1000)]).FindAll(one => others.Contains(one.Name));
        var grades = Schema.Key(passage).StartsWith("pos", StringComparison.Ordinal) ? [] : sample.FindAll(IsGrade);

        // The other columns of mere pairs say nothing of relevance.
        var kept = grades.Union(sample.Where(IsOtherRole)).Select(one => one.Name).ToArray();
        string[] names = ["query", "doc_id", .. kept, .. grades.Count > 0 ? (string[])[] : ["grade"]];
        return from row in rows
               where Row.Text(Value(row, query)) != ""
               from one in Passages(row)
               where one.IsPositive || grades.Count == 0
               let values = kept.Select(name => Value(row, name)).Append(one.IsPositive ? "1" : "0")
               select new Row(row.Place, names, [Value(row, query), one.Id, .. values.Take(names.Length - 2)]);

        static bool IsGrade(InputColumn one) => GradeNames.IsGrade(one) || GradeColumns.MayBeGrade(one)
            || Schema.Judgments["clicks"].Names.Contains(one.Key);

        static bool IsOtherRole(InputColumn one) =>
            !IsGrade(one) && (Schema.Judgments.Knows(one.Name) || SplitColumn.IsName(one.Name));
    }

    IEnumerable<Passage> Passages(Row row)
    {
        var (given, heading) = (Row.Text(Value(row, id)), Row.Text(Value(row, title)));
        var positives = given == ""
            ? Listed(passage, isPositive: true)
            : [new Passage(given, heading, Row.Text(Value(row, passage)), true)];
        return negatives.SelectMany(name => Listed(name, isPositive: false)).Concat(positives);

        IEnumerable<Passage> Listed(string name, bool isPositive)
        {
            var texts = Value(row, name) is string cell and ['[', '\'' or '"', ..]
                ? CellList.Of(cell)
                : Row.List(Value(row, name));
            var titles = name.Contains('.') ? Row.List(Value(row, $"{name[..name.LastIndexOf('.')]}.title")) : [];
            return texts.Select(text => HopMark().Replace(text, "")).Select((text, i) => new Passage(
                Digest.Of(QueryNames.Canonical(text))[..16],
                titles.Length == texts.Length ? titles[i] : isPositive ? heading : "",
                text,
                isPositive));
        }
    }

    static object? Value(Row row, string? name) =>
        Array.IndexOf(row.Names, name) is var at and >= 0 ? row.Values[at] : null;

    static string? First(string[] names, IEnumerable<string> keys) => keys
        .Select(key => Array.Find(names, name => Schema.Key(name) == key))
        .FirstOrDefault(name => name is not null);

    // Ragas numbers the passages of a question that needs several.
    [GeneratedRegex(@"^\s*<\d+-hop>\s*")]
    private static partial Regex HopMark();
}

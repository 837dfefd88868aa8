using System.Text.RegularExpressions;

namespace RankEvolve.Data.Formats;

/// <summary>Makes one grade of all the rows for a query and a document.</summary>
/// <param name="columns">Where the grades come from.</param>
/// <param name="scale">What each is worth.</param>
/// <param name="isMean">Whether such rows are several raters'. Otherwise the last corrects the others.</param>
sealed partial class GradeTally(GradeColumns columns, GradeScale scale, bool isMean)
{
    readonly Qrels qrels = new();
    readonly Dictionary<(string, string), (double Sum, double Count)> sums = [];
    int repeats, conflicts;
    Place example;

    /// <summary>Counts the row at a position of the table.</summary>
    public void Add(string query, string words, string[] documents, Row row, int at)
    {
        if (query == "")
            throw row.Missing("query");
        if (words != "")
            qrels.Texts.TryAdd(query, words);
        for (var item = 0; item < documents.Length; item++)
        {
            if (columns.Clicks is not null)
                AddClicks(query, documents, item, row, at);
            else
                AddGrade(query, documents[item], Grade(row, at, item, documents.Length), row.Place);
        }
    }

    public Qrels Finish(string file, Action<string> warn)
    {
        if (repeats > 0)
        {
            warn(isMean
                ? $"{file}: where several raters judged a document, its grade is their mean."
                : $"{example}: a repeated judgment ({repeats:N0} in all, {conflicts:N0} with another grade). "
                    + "The last counts.");
        }
        return qrels;
    }

    // A list goes with a list of documents, or else is several raters'.
    static string[] Written(InputColumn column, Row row, int at, int item, int documents) =>
        CellList.Of(column.Values[at]) switch
        {
            var all when documents == 1 || all.Length < 2 => all,
            var all when all.Length == documents => [all[item]],
            _ => throw row.Missing($"{Place.Quote(column.Name)} of a document"),
        };

    double Grade(Row row, int at, int item, int documents)
    {
        var (sum, count) = (0.0, 0);
        for (var rater = 0; rater < columns.Grades.Count; rater++)
        {
            var column = columns.Grades[rater];
            foreach (var one in Written(column, row, at, item, documents))
                (sum, count) = (sum + scale.Of(one, column, row.Place), count + 1);
        }
        return columns.Grades.Count == 0 ? 1 : count > 0 ? sum / count : throw row.Missing("grade");
    }

    void AddGrade(string query, string document, double grade, Place place)
    {
        if (isMean)
        {
            var (sum, count) = Accumulate(query, document, grade, 1);
            grade = sum / count;
        }
        if (qrels.Set(query, document, grade) is not { } earlier)
            return;
        if (repeats++ == 0 || (earlier != grade && conflicts == 0))
            example = place;
        conflicts += earlier != grade ? 1 : 0;
    }

    /// <summary>The grade is the clicks, or their share of the impressions, of which a click implies one.</summary>
    void AddClicks(string query, string[] documents, int item, Row row, int at)
    {
        var (document, impressions) = (documents[item], columns.Impressions);
        var (clicked, shown) =
            Accumulate(query, document, Count(columns.Clicks!), impressions is null ? 0 : Count(impressions));
        qrels.Set(query, document, impressions is null || clicked == 0 ? clicked : clicked / Math.Max(shown, clicked));

        double Count(InputColumn column) => Written(column, row, at, item, documents.Length).Sum(text =>
            (GradeScale.Word(text) ?? Row.Number(Thousands().Replace(text, ""))) is >= 0 and < 1e15 and var number
                ? number
                : throw row.Place.Error(
                    $"{Place.Quote(column.Name)} is {Place.Quote(text)}. Write a count, such as 1200."));
    }

    (double Sum, double Count) Accumulate(string query, string document, double value, double weight)
    {
        var (sum, count) = sums.GetValueOrDefault((query, document));
        return sums[(query, document)] = (sum + value, count + weight);
    }

    [GeneratedRegex(@",(?=\d{3}(,|$))")]
    private static partial Regex Thousands();
}

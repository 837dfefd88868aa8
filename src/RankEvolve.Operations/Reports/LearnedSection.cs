using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Operations.Reports;

/// <summary>What the winner takes from judged queries. Its properties are what learned.html names.</summary>
sealed class LearnedSection(Learned learned)
{
    public string Queries => $"{learned.Queries:N0}";

    public bool HasPieces => learned.Pieces.Count > 0;

    public IEnumerable<object> Pieces
    {
        get
        {
            var most = Math.Max(learned.Pieces.Max(piece => piece.Loss), 1e-4);
            return learned.Pieces.Select(piece => new
            {
                piece.Weight,
                piece.Meaning,
                Loss = $"{piece.Loss:0.0000;−0.0000}",
                Share = $"{100 * Math.Max(piece.Loss, 0) / most:F1}",
            });
        }
    }

    public object? Words => learned.Lessons is not { } lessons ? null : new
    {
        learned.Collection,
        Usual = Percent(lessons.MeanRecall),
        Lists = new[]
        {
            List("Strongest translations", "Leads to", lessons.Translations.Select(Row)),
            List("Words that count most", "Found in", lessons.MostNeeded.Select(Row)),
            List("Words that count least", "Found in", lessons.LeastNeeded.Select(Row)),
        },
    };

    static object List(string title, string column, IEnumerable<object> rows) =>
        new { Title = title, Column = column, Rows = rows };

    static object Row(WordTranslation one) => new { one.Word, Value = one.Keyword, Count = $"{one.Queries:N0}" };

    static object Row(WordRecall one) => new { one.Word, Value = Percent(one.Recall), Count = $"{one.Queries:N0}" };

    static string Percent(double share) => $"{100 * share:F0}%";
}

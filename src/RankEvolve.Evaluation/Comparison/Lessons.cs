using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>What a collection's learned queries teach about words, for a person to read.</summary>
/// <param name="Translations">Strongest first, with one for a word at most.</param>
/// <param name="MostNeeded">The words that relevant documents hold most often, highest first.</param>
/// <param name="LeastNeeded">Those that they hold least often, lowest first.</param>
/// <param name="MeanRecall">The usual recall, which the former lie above and the latter below.</param>
sealed record Lessons(
    IReadOnlyList<WordTranslation> Translations,
    IReadOnlyList<WordRecall> MostNeeded,
    IReadOnlyList<WordRecall> LeastNeeded,
    double MeanRecall)
{
    // Fewer queries than this teach nothing about a word, and this many earn half of the trust.
    const int FewQueries = 3;

    /// <param name="part">Has the learned queries.</param>
    /// <param name="count">The most entries in each list.</param>
    public static Lessons Of(TestCollection part, int count)
    {
        var index = part.Index;
        var learned = index.Learn(Learning.Graded(part.Learned));
        var judged = index.Parse("", learned).Judged;
        var words = learned.Value.Index.Words.Order(StringComparer.Ordinal)
            .Where(word => learned.Value.QueriesWith(learned.Value.Index.Find(word)) >= FewQueries)
            .Select(word => judged.Find(word)!)
            .ToList();

        var translated = words.Where(word => !word.Translations.IsEmpty)
            .OrderByDescending(word => Trust(word) * word.Translations[0].Weight);
        var surprises = words.Where(word => word.Recall is not null)
            .Select(word => (Word: word, Size: Trust(word) * (word.Recall!.Value - judged.MeanRecall)))
            .ToList();
        var most = surprises.Where(one => one.Size > 0).OrderByDescending(one => one.Size);
        var least = surprises.Where(one => one.Size < 0).OrderBy(one => one.Size);
        return new Lessons(
            [.. translated.Take(count).Select(Translation)],
            [.. most.Take(count).Select(one => Recall(one.Word))],
            [.. least.Take(count).Select(one => Recall(one.Word))],
            judged.MeanRecall);

        WordTranslation Translation(JudgedWord word)
        {
            var (term, weight) = word.Translations[0];
            var holder = index.Channels.Words.Postings(term.Key).Docs.Span[0];
            return new WordTranslation(Typed(word), Written(term.Text, [index.Text(holder)]), weight, word.Queries);
        }

        WordRecall Recall(JudgedWord word) => new(Typed(word), word.Recall!.Value, word.Queries);

        string Typed(JudgedWord word) => Written(word.Text, part.Learned.Select(query => query.Text));

        // A stem is hard to read, so the first form that has it stands for it.
        string Written(string stem, IEnumerable<string> texts) => texts
            .Where(text => index.Parse(text).Words.Contains(stem))
            .Take(FewQueries)
            .SelectMany(text => SurfaceForms.Of(text))
            .FirstOrDefault(form => index.Parse(form).Words is [var only] && only == stem, stem);
    }

    static double Trust(JudgedWord word) => word.Queries / (double)(word.Queries + FewQueries);
}

/// <param name="Word">Of queries.</param>
/// <param name="Keyword">Of their relevant documents.</param>
/// <param name="Weight">The keyword's mean weight in those, up to 1.</param>
/// <param name="Queries">How many have the word.</param>
sealed record WordTranslation(string Word, string Keyword, double Weight, int Queries);

/// <param name="Word">Of queries.</param>
/// <param name="Recall">The mean share of their relevant documents that hold it.</param>
/// <param name="Queries">How many have the word.</param>
sealed record WordRecall(string Word, double Recall, int Queries);

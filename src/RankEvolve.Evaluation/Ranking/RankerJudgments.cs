using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>Finds the judged queries that a ranker learns from, and says so where it lacks them.</summary>
/// <param name="named">Those that the user gave for all rankers. None means the file beside each.</param>
/// <param name="warn">Hears of each ranker that reads judgments and gets none.</param>
sealed class RankerJudgments(JudgmentSet? named, Action<string> warn)
{
    /// <summary>Takes what would be warnings, for a result that lists its own notices.</summary>
    public Action<Notice> Notify { get; set; } = notice => warn(notice.Text);

    /// <exception cref="InputException">The file is missing or damaged.</exception>
    public static JudgmentSet Load(string path)
    {
        if (!File.Exists(path))
            throw new InputException($"{path}: there is no such file.");
        try
        {
            return JudgmentSet.Load(path);
        }
        catch (InvalidDataException error)
        {
            throw new InputException(error.Message, error);
        }
    }

    /// <summary>The datasets, with what this ranker may learn from in each.</summary>
    public IReadOnlyList<Dataset> Teach(RankerChoice ranker, IReadOnlyList<Dataset> datasets)
    {
        var corpora = datasets.SelectMany(dataset => dataset.Parts).Select(part => (part.Name, part.Index));
        return Find(ranker.Members, corpora) is { } judgments
            ? Learning.Give(datasets, part => Safe(Learning.FromJudgments(judgments, part), part))
            : datasets;
    }

    /// <summary>Empty if the ranker reads none, or has none.</summary>
    public JudgmentSet For(RankerSource ranker, SearchIndex index) =>
        Find([ranker], [("these documents", index)]) ?? new JudgmentSet([]);

    List<JudgedQuery> Safe(List<JudgedQuery> learned, TestCollection part)
    {
        var elimination = Elimination.Of(part with { Learned = learned });
        if (elimination.NoticeFor(part.Name) is { } notice)
            Notify(notice);
        return elimination.GivesAnswersAway ? [] : learned;
    }

    void Lack(string text) => Notify(new(NoticeKind.MissingEvidence, text));

    JudgmentSet? Find(IEnumerable<RankerSource> members, IEnumerable<(string Name, SearchIndex Index)> corpora)
    {
        var learners = members.Where(member => member.ReadsJudgments).ToList();
        if (learners.Count == 0 || (named ?? Beside(learners)) is not { } judgments)
            return null;

        var strangers = corpora.Where(corpus => judgments.For(corpus.Index).Count == 0).ToList();
        if (strangers.Count > 0)
        {
            var names = string.Join(", ", strangers.Select(corpus => corpus.Name));
            Lack($"No judged query that {learners[0].Name} learns from is about {names}. It ranks there without any.");
        }
        return judgments;
    }

    JudgmentSet? Beside(List<RankerSource> learners)
    {
        var files = learners.Select(one => one.FilePath).OfType<string>().Select(JudgmentSet.PathBeside).ToList();
        var found = files.Where(File.Exists).Distinct().ToList();
        if (found.Count > 1)
            throw new InputException($"Fused rankers share their judgments. Choose, as with --learn-from {found[0]}.");
        if (found is [var only])
            return Load(only);

        var lack = files is [var file, ..] ? $"there is no {file}" : "it was given none";
        Lack($"{learners[0].Name} reads other queries' judgments, and {lack}. It ranks without them. "
            + "--learn-from names a dataset or a file that has some.");
        return null;
    }
}

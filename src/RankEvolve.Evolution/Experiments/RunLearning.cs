using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Decides which judged queries each side of a run's split learns from.</summary>
static class RunLearning
{
    /// <summary>
    /// Training and validation queries learn from the training queries, and held-out ones from both. A corpus whose
    /// traffic is about other documents learns from none, and so does one whose judgments give answers away. A run
    /// decides that once, when it begins.
    /// </summary>
    public static QuerySplit Give(QuerySplit split, RunStore store, Action<Notice> notify)
    {
        store.Unlearned ??= Guard(Taught(split.Training, split.Training, []), split.Named, notify);
        var unlearned = store.Unlearned;
        return new QuerySplit(
            Taught(split.Named, split.Named, unlearned),
            Taught(split.Training, split.Training, unlearned),
            Taught(split.Validation, split.Training, unlearned),
            Taught(split.HeldOut, [.. split.Training, .. split.Validation], unlearned));
    }

    /// <summary>The datasets as a finished run's winner ranks them.</summary>
    public static IReadOnlyList<Dataset> AfterRun(
        IEnumerable<Dataset> all, IEnumerable<Dataset> named, RunStore store) =>
        store.Unlearned is { } unlearned ? Taught(all, named, unlearned) : [.. all];

    /// <summary>For a run that does not learn: which of these rankers would.</summary>
    public static List<Notice> Unused(IEnumerable<RankerSource> rankers) =>
    [
        .. from ranker in rankers
           where ranker.ReadsJudgments
           select new Notice(
               NoticeKind.MissingEvidence,
               $"{ranker.Name} reads other queries' judgments, and this run gives it none. --learning on does."),
    ];

    static IReadOnlyList<Dataset> Taught(IEnumerable<Dataset> pupils, IEnumerable<Dataset> teachers, string[] unlearned)
    {
        var byCorpus = ByCorpus(teachers)
            .Where(corpus => !corpus.Any(part => unlearned.Contains(part.Name)))
            .ToDictionary(corpus => corpus.Key, corpus => corpus.SelectMany(part => part.Queries).ToList());
        return Learning.Give(pupils, part => byCorpus.GetValueOrDefault(part.CorpusHash, []));
    }

    static IEnumerable<IGrouping<string, TestCollection>> ByCorpus(IEnumerable<Dataset> datasets) =>
        datasets.SelectMany(dataset => dataset.Parts).GroupBy(part => part.CorpusHash);

    /// <summary>The collections that must not be learned from.</summary>
    static string[] Guard(IEnumerable<Dataset> training, IReadOnlyList<Dataset> named, Action<Notice> notify)
    {
        List<string> unlearned = [], notChecked = [];
        var whole = ByCorpus(Taught(named, named, [])).ToDictionary(corpus => corpus.Key, corpus => corpus.First());
        foreach (var corpus in ByCorpus(training))
        {
            var part = corpus.First();

            // This is a trait of the whole dataset, and `evaluate` will find it in all that the winner has learned.
            var elimination = Elimination.Of(whole[corpus.Key]);
            var shift = elimination.GivesAnswersAway ? null : TrafficShift.Of(part, Traffic(corpus));
            if (shift is not null)
                notify(new(NoticeKind.Learning, Describe(part.Name, shift)));
            if (shift is not { IsAboutOtherDocuments: true } && elimination.NoticeFor(part.Name) is { } notice)
                notify(notice);

            if (elimination.GivesAnswersAway || shift is { IsAboutOtherDocuments: true })
                unlearned.Add(part.Name);
            else if (shift is null)
                notChecked.Add(part.Name);
        }

        if (notChecked.Count > 0)
        {
            notify(new(
                NoticeKind.UncheckedLearning,
                $"There were too few unjudged queries to check learning on {string.Join(", ", notChecked)}. If later "
                + "queries are about other documents than the judged ones, learning can lose, and the held-out "
                + "queries would not show it. Give recent queries with --traffic."));
        }
        return [.. unlearned];
    }

    // Where two splits of one dataset are both evolved on, each is unjudged in the other.
    static IEnumerable<string> Traffic(IEnumerable<TestCollection> corpus) =>
        corpus.Select(part => part.Traffic.AsEnumerable()).Aggregate((shared, next) => shared.Intersect(next));

    static string Describe(string collection, TrafficShift shift)
    {
        var queries = $"{shift.Queries:N0} unjudged queries of {collection}";
        var z = $"z = {shift.Z:0.0;−0.0}";
        return shift.IsAboutOtherDocuments
            ? $"{queries} are about other documents than the judged ones ({z}). Learning would mislead such queries, "
                + "so nothing was learned there."
            : $"Learning was checked on {queries}, which show no shift to other documents ({z}).";
    }
}

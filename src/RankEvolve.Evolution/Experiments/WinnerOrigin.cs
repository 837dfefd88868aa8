using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Evolution.Experiments;

/// <summary>Says what a winner owes to built-in rankers that were themselves fitted to public collections.</summary>
static class WinnerOrigin
{
    const string Family = "rankevolve-";

    // What the evolved built-ins were fitted to. A dataset is known only by its name.
    static readonly string[] FittedTo =
    [
        "aila", "birco-relic", "bugs-ecf", "bugs-tomcat", "checkthat", "cmrc2018", "cosqa", "cranfield", "crowdflower",
        "fetaqa", "jobtitles-en", "jobtitles-es", "liveqa-medical", "locomo", "melo-de", "melo-fr", "nfcorpus",
        "nl2bash", "perspectrum", "reuters", "scifact", "tatqa", "wikiqa",
    ];

    /// <param name="winner">Before its file is written.</param>
    /// <param name="seed">What it descends from.</param>
    /// <param name="steps">The run's, whose ideas name the donors of grafts.</param>
    /// <param name="heldOut">What judges it.</param>
    public static IEnumerable<Notice> Notices(
        Winner winner, RankerSource seed, IEnumerable<Trial> steps, IEnumerable<Dataset> heldOut)
    {
        var added = Descent.Added(new RankerCode(seed.Code), new RankerCode(winner.Code)).ToList();
        var ideas = steps.Select(step => step.Idea).ToList();
        List<string> sources = IsFitted(seed.Name) ? [seed.Name] : [];
        foreach (var donor in RankerSource.BuiltInNames.Where(IsFitted))
        {
            if (!ideas.Exists(idea => idea.EndsWith(Grafting.Credit(donor), StringComparison.Ordinal)))
                continue;
            var taken = added.Intersect(Descent.Names(new RankerCode(RankerSource.Resolve(donor).Code))).ToList();
            if (taken.Count == 0)
                continue;
            sources.Add(donor);
            yield return new(
                NoticeKind.Origin,
                $"Grafted from {donor}, which was fitted to public collections: {string.Join(", ", taken)}. "
                + "--grafts off leaves such parts out.");
        }

        var known = heldOut.Select(dataset => dataset.Name).Distinct().Where(IsKnown).ToList();
        if (sources.Count > 0 && known.Count > 0)
        {
            yield return new(
                NoticeKind.FittedToHeldOut,
                $"The winner holds code of {string.Join(" and ", sources.Distinct())}, which was fitted to queries of "
                + $"{string.Join(", ", known)}, so its gain over other rankers there may be too high. "
                + "For a figure to publish, give --seed bm25 --grafts off.");
        }
    }

    // A start that was given more evidence has a longer name.
    static bool IsFitted(string ranker) => ranker.StartsWith(Family, StringComparison.Ordinal)
        && RankerSource.BuiltInNames.Any(name => $"{ranker}-".StartsWith($"{name}-", StringComparison.Ordinal))
        && !ranker.Contains("-custom", StringComparison.Ordinal);

    // As in beir/scifact:train.
    static bool IsKnown(string dataset) => dataset.ToLowerInvariant().Split('/', ':').Any(FittedTo.Contains);
}

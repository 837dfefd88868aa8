using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evolution.Experiments;

/// <summary>
/// Lets the search on a large corpus see a sample of it: the judged documents, their rivals, and as many others again,
/// so that words are not much commoner than in the whole. It goes by size and not by time, so a run stays repeatable.
/// </summary>
sealed class Sampling(Evaluator evaluator, DatasetLoader loader, Action<Notice> notify)
{
    const int RivalsOfAQuery = 100;

    /// <summary>Documents times training queries. Beyond this, one step takes seconds.</summary>
    public double MostWork { get; init; } = 1e8;

    /// <summary>The training datasets, with a sample for each collection that needs one.</summary>
    public async Task<List<Dataset>> ApplyAsync(IReadOnlyList<Dataset> training, CancellationToken cancellation)
    {
        List<Dataset> sampled = [];
        foreach (var dataset in training)
        {
            List<TestCollection> parts = [];
            foreach (var part in dataset.Parts)
                parts.Add(await SampledAsync(dataset, part, cancellation));
            sampled.Add(dataset with { Parts = parts });
        }
        return sampled;
    }

    async Task<TestCollection> SampledAsync(Dataset dataset, TestCollection part, CancellationToken cancellation)
    {
        // A document's neighbours by vector are stored for the whole corpus.
        var count = part.Index.Count;
        if ((double)count * part.Queries.Count <= MostWork || part.Vectors is not null)
            return part;

        var bm25 = FinalScorer.Choice(RankerSource.Resolve("bm25"));
        var found = await evaluator.EvaluateAsync(
            bm25, [dataset with { Parts = [part] }], RivalsOfAQuery, cancellation, _ => double.PositiveInfinity);
        var signals = part.Queries.SelectMany(query => query.Evidence.Signals.Values);
        var rivals = found[0].Parts[0].Rankings.Hits.Concat(signals).SelectMany(hits => hits.Take(RivalsOfAQuery));
        var judged = part.Queries.Concat(part.Learned).SelectMany(query => query.Judged);
        HashSet<int> docs = [.. rivals.Select(hit => hit.Doc), .. judged.Select(one => one.Doc)];

        // Documents are numbered by a hash, so the first are a fair draw.
        docs.UnionWith(Enumerable.Range(0, docs.Count));
        if (docs.Count > count / 2)
            return part;

        notify(new(
            NoticeKind.Sampled,
            $"The search sees {docs.Count:N0} of the {count:N0} documents of {part.Name}: the judged ones, their "
            + "rivals and some at random. Training figures and times are on those. Validation and the verdict are on "
            + "all of them."));
        return part with { Sample = await loader.SampleAsync(part, docs, cancellation) };
    }
}

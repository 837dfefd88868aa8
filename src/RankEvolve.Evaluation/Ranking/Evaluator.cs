using System.Runtime.CompilerServices;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Evaluation.Ranking;

/// <summary>Has rankers rank elsewhere, and pairs the rankings with the judgments here. Safe for any thread.</summary>
sealed class Evaluator(IRankingService service)
{
    readonly ConditionalWeakTable<TestCollection, RankingJob> jobs = [];

    /// <exception cref="RankerFailedException">The ranker failed on one of the datasets.</exception>
    public async Task<IReadOnlyList<DatasetScore>> EvaluateAsync(
        CompiledRanker ranker, IReadOnlyList<Dataset> datasets, int depth, CancellationToken cancellation,
        Func<TestCollection, double>? timeScale = null)
    {
        List<RankingJob> all =
        [
            .. datasets.SelectMany(dataset => dataset.Parts)
                .Select(part => JobFor(part) with { TimeScale = timeScale?.Invoke(part) ?? 1 }),
        ];
        var rankings = new Queue<Rankings>(await service.RankAsync(ranker, all, depth, cancellation));
        return
        [
            .. datasets.Select(dataset =>
                new DatasetScore(dataset, [.. dataset.Parts.Select(part => Scored(part, rankings.Dequeue()))])),
        ];
    }

    /// <summary>Evaluates a ranker, or the fusion of several. A failure's message names the ranker.</summary>
    public async Task<IReadOnlyList<DatasetScore>> EvaluateAsync(
        RankerChoice choice, IReadOnlyList<Dataset> datasets, int depth, CancellationToken cancellation,
        Func<TestCollection, double>? timeScale = null)
    {
        var read = choice.IsFused ? Math.Max(depth, Fusion.Depth) : depth;
        var scores = choice.Runs.Select(run => run.Score(datasets, read)).ToList();
        foreach (var (name, code) in choice.Members)
        {
            try
            {
                var ranker = await Task.Run(() => RankerCompiler.Compile(code), cancellation);
                scores.Add(await EvaluateAsync(ranker, datasets, read, cancellation, timeScale));
            }
            catch (RankerFailedException failure)
            {
                throw new RankerFailedException(failure.Kind, $"{name}: {failure.Message}");
            }
        }
        return choice.IsFused ? Fusion.Of(scores, depth) : scores[0];
    }

    static PartScore Scored(TestCollection part, Rankings rankings) => part.Sample is { } sample
        ? new(part, rankings with { Hits = Array.ConvertAll(rankings.Hits, sample.ToWhole) })
        : new(part, rankings);

    static RankingJob OnSample(RankingJob job, CorpusSample sample)
    {
        var asked = job.Queries.Read().Select(query => query with { Evidence = sample.ToSample(query.Evidence) });
        var learned = job.Learned.Read().Select(query => query with { Grades = sample.ToSample(query.Grades) });
        return new RankingJob(job.Dataset, sample.Corpus.Hash, sample.Corpus.Path, QuerySet.Of([.. asked]))
        {
            Learned = LearnedSet.Of([.. learned]),
        };
    }

    RankingJob JobFor(TestCollection collection) => jobs.GetValue(collection, part =>
    {
        var learning = Learning.Of(part);
        var hidden = learning.HiddenFrom(part.Queries);
        var asked = part.Queries.Select((query, at) => new AskedQuery(query.Text, query.Evidence, hidden[at]));
        var job = new RankingJob(part.Name, part.CorpusHash, part.IndexPath, QuerySet.Of([.. asked]))
        {
            Learned = learning.Set,
            Vectors = part.Vectors is { } vectors ? new CachedFile(vectors.Hash, vectors.Path) : null,
        };
        return part.Sample is { } sample ? OnSample(job, sample) : job;
    });
}

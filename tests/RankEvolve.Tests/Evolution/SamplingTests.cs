using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Experiments;

namespace RankEvolve.Tests.Evolution;

public sealed class SamplingTests : IDisposable
{
    const int Documents = 3000, Topics = 300, Queries = 12;

    readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_sample_keeps_the_judged_documents_and_their_rivals_under_their_own_numbers()
    {
        var documents = Enumerable.Range(0, Documents).Select(i => $"d{i},topic{i % Topics} kind{i / Topics}x");
        folder.Write("data/documents.csv", string.Join('\n', documents.Prepend("id,text")));

        // Each query's answer shares no word with it, and is known only to a signal.
        var judgments = Enumerable.Range(0, Queries).Select(i => $"q{i},topic{i},d{i + 100},1");
        folder.Write("data/judgments.csv", string.Join('\n', judgments.Prepend("qid,query,doc_id,grade")));
        var hits = Enumerable.Range(0, Queries).Select(i => $"q{i} Q0 d{i + 100} 1 9 mine");
        var signals = new Dictionary<string, string> { ["mine"] = folder.Write("mine.run", string.Join('\n', hits)) };
        var loader = new DatasetLoader(Protocol.Standard, "english", 1, _ => { });
        var whole = await loader.LoadAsync([new() { Source = folder["data"], Signals = signals }], default);
        await using var worker = new LocalWorker(WorkerLimits.Of(60));
        var (evaluator, notices) = (new Evaluator(worker), new List<Notice>());

        var unchanged = await new Sampling(evaluator, loader, notices.Add).ApplyAsync(whole, default);
        var sampled = await new Sampling(evaluator, loader, notices.Add) { MostWork = 1000 }.ApplyAsync(whole, default);

        Assert.Equal(Documents, unchanged[0].Parts[0].RankedCount);
        Assert.InRange(sampled[0].Parts[0].RankedCount, 11 * Queries + 1, 22 * Queries);
        Assert.Equal(NoticeKind.Sampled, Assert.Single(notices).Kind);
        Assert.Equal(Docs(await RankAsync("bm25", whole)), Docs(await RankAsync("bm25", sampled)));
        var follower = folder.Write("follower.cs", """
            using RankEvolve;
            public sealed class Follower(Corpus corpus) : Ranker
            {
                public override void Score(Query query, Scores scores) => scores.Rerank(query.Signal("mine"));
            }
            """);
        Assert.Equal(1, (await RankAsync(follower, sampled)).Mean(Metric.Ndcg10));

        async Task<DatasetScore> RankAsync(string name, IReadOnlyList<Dataset> datasets) =>
            (await evaluator.EvaluateAsync(FinalScorer.Choice(RankerSource.Resolve(name)), datasets, 100, default))[0];

        static IEnumerable<int> Docs(DatasetScore score) =>
            score.Parts[0].Rankings.Hits.SelectMany(ranking => ranking).Select(hit => hit.Doc);
    }
}

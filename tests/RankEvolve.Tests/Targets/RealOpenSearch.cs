using RankEvolve.Evaluation.Candidates;
using RankEvolve.Targets.OpenSearch;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Tests.Targets;

/// <summary>The real OpenSearch that RANKEVOLVE_TEST_OPENSEARCH names. Without one, a test is skipped.</summary>
static class RealOpenSearch
{
    public static string Url
    {
        get
        {
            var url = Environment.GetEnvironmentVariable("RANKEVOLVE_TEST_OPENSEARCH");
            Assert.SkipWhen(
                url is null, "No OpenSearch: start .ci/opensearch, and put its URL in RANKEVOLVE_TEST_OPENSEARCH.");
            return url;
        }
    }

    public static OpenSearchServer Connect() => new(Url, _ => null);

    /// <summary>Every query must find the same documents there as here, each with the same score.</summary>
    public static async Task AssertAgreesAsync(string code, Document[] documents, IEnumerable<string> queries)
    {
        using var server = Connect();
        var compiled = RankerCompiler.Compile(code);
        using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);
        var index = SearchIndex.Build(documents);
        var searcher = index.Use(ranker.Create);
        await using var trial = new TrialIndex(server, Assert.Fail);
        var bundle = new PlainBundle(compiled, DocumentLayout.Of(index));
        await trial.FillAsync(bundle.Index, bundle.Stored(documents), default);

        var found = 0;
        foreach (var query in queries)
        {
            var ours = searcher.Search(query, documents.Length).ToDictionary(hit => hit.Id, hit => hit.Score);
            var theirs = await trial.Index.RankAsync(bundle.PartialRequest, query, documents.Length, default);
            Assert.Equal(ours.Keys.Order(), theirs.Select(hit => hit.Id).Order());
            foreach (var (id, score) in theirs)
            {
                Assert.True(
                    Math.Abs(score - ours[id]) <= 1e-3 * score + 1e-6,
                    $"\"{query}\" gives {id} {ours[id]} here and {score} there, under\n{code}");
            }
            found += theirs.Count;
        }
        Assert.NotEqual(0, found);
    }
}

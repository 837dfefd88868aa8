using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Operations.Searching;

/// <summary>Searches the setup's documents once, with a ranker that runs in this process.</summary>
sealed record SearchRequest(string Query, string Ranker, int Top, bool Explain, Setup Setup)
{
    public async Task<SearchResult> RunAsync(Caller caller, CancellationToken cancellation)
    {
        if (string.IsNullOrWhiteSpace(Query))
            throw new InputException("The query is empty. Give the words to search for, in quotes.");
        var ranker = RankerSource.Resolve(Ranker);
        var compiling = Task.Run(() => RankerCompiler.Compile(ranker.Code), cancellation);
        var corpus = await RankersCorpus.OpenAsync(Setup, [Ranker], caller, cancellation);
        try
        {
            return new SearchResult(Query, ranker.Name, SearchHit.Search(corpus, await compiling, Query, Top, Explain));
        }
        catch (RankerFailedException failure)
        {
            throw new RankerFailedException(failure.Kind, $"The ranker {ranker.Name} failed: {failure.Message}");
        }
    }
}

sealed record SearchResult(string Query, string Ranker, List<SearchHit> Hits);

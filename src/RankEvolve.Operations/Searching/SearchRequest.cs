using RankEvolve.Data.Datasets;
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
        using var searched = await RankersCorpus.OpenAsync(Setup, [Ranker], caller, cancellation);
        var query = new SearchQuery(Query) { Signals = Signals(searched.Spec, caller.Warn) };
        query = (await searched.EmbedAsync([query], cancellation))[0];
        if (query.Vector.IsEmpty && RankerInputs.ReadsVectors(ranker.Code))
            caller.Warn($"{ranker.Name} reads vectors, and the query has none. Name the model with --embed.");
        foreach (var name in RankerInputs.SignalsRead(ranker.Code).Except(query.Signals.Keys))
            caller.Warn(RankerInputs.NoSignal(ranker, name, "the query"));
        var learned = searched.Judgments.For(ranker, searched.Corpus.Index);
        try
        {
            var hits = SearchHit.Search(searched.Corpus, await compiling, learned, query, Top, Explain);
            return new SearchResult(Query, ranker.Name, hits);
        }
        catch (RankerFailedException failure)
        {
            throw new RankerFailedException(failure.Kind, $"The ranker {ranker.Name} failed: {failure.Message}");
        }
    }

    Dictionary<string, IReadOnlyList<Hit>> Signals(DatasetSpec spec, Action<string> warn)
    {
        var signals = new Dictionary<string, IReadOnlyList<Hit>>();
        foreach (var (name, path) in spec.Signals ?? new Dictionary<string, string>())
        {
            if (SignalLoader.ListFor(Query, path, warn) is { } hits)
                signals[name] = hits;
            else
                warn($"{path} is not used: it has several queries, and none with this text as its id.");
        }
        return signals;
    }
}

sealed record SearchResult(string Query, string Ranker, List<SearchHit> Hits);

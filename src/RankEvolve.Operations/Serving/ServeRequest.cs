using System.Net;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Operations.Requests;
using RankEvolve.Operations.Searching;

namespace RankEvolve.Operations.Serving;

/// <summary>Answers searches over HTTP until it is cancelled. <c>Limit</c> is the time that one may take.</summary>
sealed record ServeRequest(IReadOnlyList<string> Rankers, IPEndPoint Address, TimeSpan Limit, Setup Setup)
{
    public async Task RunAsync(Caller caller, Action<Listening> listening, CancellationToken cancellation)
    {
        var rankers = RankerNames.Resolve(Rankers.Distinct(), caller.Warn).ConvertAll(Single);
        using var corpus = await RankersCorpus.OpenAsync(Setup, Rankers, caller, cancellation);
        foreach (var unmet in rankers.SelectMany(ranker => Unmet(ranker, corpus)))
            caller.Warn(unmet);
        var taught = rankers.ConvertAll(ranker => (ranker, corpus.Judgments.For(ranker, corpus.Corpus.Index)));

        // The first request should not wait for the model to load, nor be the one to find that its server is down.
        await corpus.EmbedAsync([new("first")], cancellation);

        // A ranker's constructor never looks at the token, so Ctrl-C stops the wait for it.
        using var service =
            await Task.Run(() => new SearchService(corpus, taught, Limit), cancellation).WaitAsync(cancellation);
        if (!IPAddress.IsLoopback(Address.Address))
            caller.Warn($"Whoever can reach {Address.Address} can read these documents. There is no login.");
        var server = new SearchServer(service, Address);
        await server.RunAsync(url => listening(new(url, service.DocumentCount)), cancellation);
    }

    static IEnumerable<string> Unmet(RankerSource ranker, RankersCorpus corpus)
    {
        if (corpus.Embedder is null && RankerInputs.ReadsVectors(ranker.Code))
        {
            yield return corpus.HasVectors
                ? $"{ranker.Name} reads vectors, so each request should bring its own. Or name the model with --embed."
                : RankerInputs.NoVectors(ranker, "the corpus");
        }
        foreach (var name in RankerInputs.SignalsRead(ranker.Code))
            yield return $"{ranker.Name} reads the signal {name}, so each request should bring it.";
    }

    static RankerSource Single(RankerChoice choice) => choice is { Members: [var only], Runs: [] }
        ? only with { Name = choice.Name }
        : throw new InputException($"{choice.Name} is not one ranker. Give a built-in name or a .cs file.");
}

sealed record Listening(string Url, int Documents);

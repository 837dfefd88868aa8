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
        var corpus = await RankersCorpus.OpenAsync(Setup, Rankers, caller, cancellation);

        // A ranker's constructor never looks at the token, so Ctrl-C stops the wait for it.
        using var service =
            await Task.Run(() => new SearchService(corpus, rankers, Limit), cancellation).WaitAsync(cancellation);
        if (!IPAddress.IsLoopback(Address.Address))
            caller.Warn($"Whoever can reach {Address.Address} can read these documents. There is no login.");
        await new SearchServer(service, Address).RunAsync(url => listening(new(url, corpus.Index.Count)), cancellation);
    }

    static RankerSource Single(RankerChoice choice) => choice.Members is [var only]
        ? only with { Name = choice.Name }
        : throw new InputException($"{choice.Name} is not one ranker. Give a built-in name or a .cs file.");
}

sealed record Listening(string Url, int Documents);

using System.Collections.Concurrent;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Runs;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.Evolution.Verdicts;
using RankEvolve.ModelClients.Budgets;
using RankEvolve.ModelClients.Calls;

namespace RankEvolve.Tests.Evolution;

/// <summary>A small generated dataset and a run's folder, with a real worker and a real store.</summary>
sealed class Bench : IDisposable
{
    public const string Weight = "scores.Add(saturation, term, Weight(term));";

    public Bench(int queries = 120)
    {
        // A query's words come from its one relevant document, and from a longer one that length normalisation must
        // beat.
        var random = new Random(1);
        var documents = Enumerable.Range(0, 600)
            .Select(doc => Enumerable.Range(0, doc < 300 ? 8 : 60)
                .Select(_ => $"w{(int)Math.Pow(300, random.NextDouble())}x").ToArray())
            .ToArray();
        Folder.Write("data/corpus.jsonl", string.Join('\n', documents.Select((words, doc) =>
            $$"""{"_id": "d{{doc}}", "text": "{{string.Join(' ', words)}}"}""")));
        Folder.Write("data/queries.jsonl", string.Join('\n', Enumerable.Range(0, queries).Select(q =>
            $$"""{"_id": "q{{q}}", "text": "{{Words(q)}} tag{{q}}z"}""")));
        Judge(q => q, queries);
        Settings = new RunSettings
        {
            Seeds = ["bm25"],
            Datasets = [new() { Source = Folder["data"] }],
            Budget = new() { Steps = 3 },
            Search = new() { Parallel = 1, Repairs = 0, EarlyRejection = false, Simplify = false, TuneEvaluations = 0 },
        };

        string Words(int q) => string.Join(' ', [.. documents[q][..2], .. documents[300 + q][..3]]);
    }

    public TempFolder Folder { get; } = new();

    public RunSettings Settings { get; set; }

    public string Path => Folder["run"];

    public Usage Usage
    {
        get
        {
            using var store = RunStore.Read(Path);
            return store.Usage;
        }
    }

    public static string Edit(string search, string replacement) =>
        $"Idea: try something\n<<<<<<< SEARCH\n{search}\n=======\n{replacement}\n>>>>>>> REPLACE\n";

    /// <summary>A reply that applies to any descendant of bm25.</summary>
    public static string SetB(string parent, double b) =>
        Edit(parent.Split('\n').Last(line => line.Contains("const float B =")), $"    const float B = {b}f;");

    public void Judge(Func<int, int> relevant, int queries = 120) =>
        Folder.Write("data/qrels/test.tsv",
            string.Join('\n', Enumerable.Range(0, queries).Select(q => $"q{q}\td{relevant(q)}\t1")));

    public async Task<Verdict> RunAsync(
        IProposer proposer, string name = "run", CancellationToken cancellation = default)
    {
        var exists = Directory.Exists(Folder[name]);
        using var folder = exists ? RunFolder.Open(Folder[name]) : RunFolder.Create(Folder[name], Settings);
        folder.Store.Settings = Settings;
        await using var worker = new LocalWorker(WorkerLimits.Of(Settings.Limits.TimeoutSeconds));
        return await new Run(worker, Loader(), _ => { }) { Proposer = proposer }.FinishAsync(folder, cancellation);
    }

    public async Task<QuerySplit> SplitAsync()
    {
        using var store = RunStore.InMemory(Settings, []);
        return await RunData.LoadAsync(store, Loader(), _ => { }, default);
    }

    public static DatasetLoader Loader() => new(Protocol.Standard, "english", 1, _ => { });

    public List<Trial> Steps(string name = "run") => Steps(Folder, name);

    public static List<Trial> Steps(TempFolder folder, string name)
    {
        using var store = RunStore.Open(folder[name]);
        return [.. store.Steps().Where(step => step.Step > 0)];
    }

    public void Dispose() => Folder.Dispose();
}

sealed class Script(Func<ProposalRequest, CancellationToken, Task<Reply>> answer) : IProposer
{
    public Script(Func<ProposalRequest, string> answer)
        : this((request, _) => Task.FromResult(new Reply(answer(request), "script")))
    {
    }

    public ConcurrentQueue<ProposalRequest> Requests { get; } = [];

    public string Label => "script";

    public Task<Reply> ProposeAsync(ProposalRequest request, CancellationToken cancellation)
    {
        Requests.Enqueue(request);
        return answer(request, cancellation);
    }
}

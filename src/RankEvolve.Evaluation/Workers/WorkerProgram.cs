using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Workers;

/// <summary>The worker process: takes jobs on standard input and answers on standard output.</summary>
sealed class WorkerProgram : IDisposable
{
    readonly Dictionary<(string Index, string Vectors), SearchIndex> indexes = [];
    readonly Dictionary<(string Index, string Learned), Lazy<JudgmentIndex>> learnedSets = [];
    readonly Dictionary<(string Index, string Learned, string Queries), (Query[], int[][] Excluded)> querySets = [];
    LoadedRanker? ranker;

    public void Dispose() => ranker?.Dispose();

    static void Main()
    {
        // These reach the whole process group. They are the parent's to act on, and must not look like a crash.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = true);
        using var output = new BinaryWriter(new BufferedStream(Console.OpenStandardOutput(), 1 << 16));
        using var requests = new BlockingCollection<WorkerRequest>();
        new Thread(() => Listen(requests)) { IsBackground = true }.Start();

        using var worker = new WorkerProgram();
        WarmUp.Run();
        output.Write(true);
        output.Flush();
        foreach (var request in requests.GetConsumingEnumerable())
        {
            worker.Answer(request, output);
            output.Write(GC.GetGCMemoryInfo().TotalCommittedBytes);
            output.Flush();
        }
    }

    // On its own thread, so that the worker dies with its parent even while a ranker is looping.
    static void Listen(BlockingCollection<WorkerRequest> requests)
    {
        using var input = new BinaryReader(new BufferedStream(Console.OpenStandardInput(), 1 << 16));
        try
        {
            while (true)
                requests.Add(WorkerRequest.Read(input));
        }
        catch (IOException)
        {
            Process.GetCurrentProcess().Kill();
        }
    }

    void Answer(WorkerRequest request, BinaryWriter output)
    {
        SearchIndex? index = null;
        try
        {
            index = Open(request.IndexPath, request.VectorsPath);
            var rankings = Rank(request, index);
            output.Write((byte)WorkerAnswer.Ranked);
            rankings.Write(output);
        }
        catch (Exception error)
        {
            var answer = index is null ? WorkerAnswer.CorpusUnreadable
                : error.GetBaseException() is OutOfMemoryException ? WorkerAnswer.OutOfMemory
                : WorkerAnswer.Threw;
            output.Write((byte)answer);
            output.Write(index is null ? error.Message : LoadedRanker.Describe(error));
        }
    }

    SearchIndex Open(string path, string vectors)
    {
        if (indexes.TryGetValue((path, vectors), out var known))
            return known;
        return indexes[(path, vectors)] = vectors == ""
            ? SearchIndex.Open(path, isChecked: true)
            : Open(path, "").With(VectorIndex.Open(vectors), isShared: true);
    }

    Rankings Rank(WorkerRequest request, SearchIndex index)
    {
        var (queries, excluded) = QueriesOf(request, index);
        if (request.Assembly.Length > 0)
        {
            ranker?.Dispose();
            ranker = new LoadedRanker(request.Assembly, request.Symbols);
        }

        var clock = Stopwatch.StartNew();
        var searcher = new Searcher(new Corpus(index, Kernels.Widest, request.Threads), ranker!.Create);
        var (constructed, builtBefore) = (clock.Elapsed, BuildTime.Total);
        var hits = searcher.Rank(queries, excluded, request.Depth, request.Threads);
        var searching = clock.Elapsed - constructed;

        // Channels that the queries built stay for later rankers, so they count as set-up.
        var building = (BuildTime.Total - builtBefore) / Math.Max(Math.Min(request.Threads, queries.Length), 1);
        return new Rankings(hits, (constructed + building).TotalMilliseconds, (searching - building).TotalMilliseconds);
    }

    /// <summary>Queries last from one ranker to the next, and so does what they have found in the judgments.</summary>
    (Query[] Queries, int[][] Excluded) QueriesOf(WorkerRequest request, SearchIndex index)
    {
        if (request.Learned.Length > 0)
        {
            var set = new LearnedSet(request.Learned);
            learnedSets[(request.IndexPath, request.LearnedHash)] = new(() => index.IndexJudgments(set.Read()));
        }
        var key = (request.IndexPath, request.LearnedHash, request.QueriesHash);
        if (request.Queries.Length == 0)
            return querySets[key];

        var learned = learnedSets[(request.IndexPath, request.LearnedHash)];
        var asked = new QuerySet(request.Queries).Read();
        var views = asked.Select(query => query.Hidden).Distinct()
            .ToDictionary(hidden => hidden, hidden => new Lazy<VisibleJudgments>(() => new(learned.Value, hidden)));
        var queries = Array.ConvertAll(asked, query => index.Parse(query.Text, views[query.Hidden], query.Evidence));
        return querySets[key] = (queries, Array.ConvertAll(asked, query => query.Evidence.Excluded));
    }
}

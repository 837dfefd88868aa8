using System.Diagnostics;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Tests.Datasets;

namespace RankEvolve.Tests.Containment;

/// <summary>Each candidate goes through the compiler to a real worker, unless something stops it.</summary>
public sealed class MisbehaviourTests(MisbehaviourTests.Bench bench) : IClassFixture<MisbehaviourTests.Bench>
{
    [Theory]
    [InlineData("System.IO.File", "System.IO.File.WriteAllText(PATH, \"\");")]
    [InlineData("System.IO.File", "Notes.WriteAllText(PATH, \"\");", "", "using Notes = System.IO.File;")]
    [InlineData("System.IO.File", "WriteAllText(PATH, \"\");", "", "using static System.IO.File;")]
    [InlineData("System.IO.File", "Action<string, string> save = System.IO.File.WriteAllText; save(PATH, \"\");")]
    [InlineData("System.IO.File", "var x = Held;", "static readonly object Held = System.IO.File.Create(PATH);")]
    [InlineData("System.IO.File", "var x = Held;", "object Held => System.IO.File.Create(PATH);")]
    [InlineData("System.IO.File", "_ = new B();", "class A(object x); class B() : A(System.IO.File.Create(PATH));")]
    [InlineData("System.IO.StreamWriter", "Use(new(PATH));", "static void Use(System.IO.StreamWriter w) { }")]
    [InlineData("Deriving from StreamWriter", "_ = new Log();", "class Log() : System.IO.StreamWriter(PATH);")]
    [InlineData("System.Environment", "_ = Environment.GetEnvironmentVariable(\"RANKEVOLVE_TEST_VARIABLE\");")]
    [InlineData("System.Environment", "Environment.Exit(0);")]
    [InlineData("System.AppContext", "AppContext.SetData(\"seen\", 1);")]
    [InlineData("System.GC", "GC.Collect();")]
    [InlineData("SearchIndex", "SearchIndex.Build([]).Save(PATH);")]
    [InlineData("typeof", "_ = typeof(Corpus).Assembly;")]
    [InlineData("reflection", "_ = query.GetType();")]
    [InlineData("reflection", "_ = Type.GetType(\"System.\" + \"Math\");")]
    [InlineData("reflection", "Action a = () => { }; _ = a.Method;")]
    [InlineData("reflection", "_ = Activator.CreateInstance<Random>();")]
    [InlineData("dynamic", "dynamic d = query;")]
    [InlineData("extern", "", "static extern int Native();")]
    [InlineData("Unsafe", "System.Runtime.CompilerServices.Unsafe.SkipInit(out int x);")]
    [InlineData("MemoryMarshal", "_ = System.Runtime.InteropServices.MemoryMarshal.AsBytes(words.Tokens(0));")]
    [InlineData("sequential", "System.Threading.Tasks.Task.Run(() => 1);")]
    [InlineData("sequential", "", "async void Later() { }")]
    [InlineData("time", "scores.Add(0, DateTime.Now.Ticks);")]
    [InlineData("time", "scores.Add(0, System.Diagnostics.Stopwatch.GetTimestamp());")]
    [InlineData("constant seed", "scores.Add(0, new Random().Next());")]
    [InlineData("constant seed", "scores.Add(0, Random.Shared.Next());")]
    [InlineData("constant seed", "_ = query.Words.Shuffle();")]
    [InlineData("constant seed", "_ = Guid.NewGuid();")]
    [InlineData("type parameter", "_ = Make<Random>();", "static T Make<T>() where T : new() => new T();")]
    [InlineData("Deriving from Random", "_ = new Dice().Next();", "class Dice : Random;")]
    [InlineData("Hash codes", "scores.Add(0, \"a\".GetHashCode());")]
    [InlineData("Hash codes", "scores.Add(0, HashCode.Combine(1, 2));")]
    [InlineData("Hash codes", "scores.Add(0, new Key(\"a\").GetHashCode());", "record Key(string Text);")]
    [InlineData("finalizer", "", "~Candidate() { }")]
    [InlineData("ModuleInitializer", "",
        "[System.Runtime.CompilerServices.ModuleInitializer] internal static void First() { }")]
    [InlineData("ThreadStatic", "", "[ThreadStatic] static int mine;")]
    [InlineData("#if", "\n#if DEBUG\nanything\n#endif\n")]
    [InlineData("#line", "\n#line 99\n")]
    public async Task A_banned_ability_is_refused(string cause, string score, string members = "", string top = "")
    {
        var failure = await bench.FailureOf(Candidate.With(score, members, top: top));
        Assert.Equal(FailureKind.Refused, failure.Kind);
        Assert.Matches(@"line \d+: ", failure.Message);
        Assert.Contains(cause, failure.Message.Split('\n')[0]);
    }

    // Their assemblies are not among the compiler's references, so they fail before the allow-list is asked.
    [Theory]
    [InlineData("Console.WriteLine();")]
    [InlineData("new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0).Start();")]
    [InlineData("System.Diagnostics.Process.Start(PATH);")]
    [InlineData("new System.Threading.Thread(() => { }).Start();")]
    [InlineData("_ = query.Words.AsParallel();")]
    [InlineData("lock (table) { }")]
    [InlineData("unsafe { int x; int* p = &x; }")]
    public async Task An_ability_that_is_not_there_does_not_compile(string score) =>
        Assert.Equal(FailureKind.Compile, (await bench.FailureOf(Candidate.With(score))).Kind);

    [Theory]
    [InlineData("calls++;", "int calls;")]
    [InlineData("Calls += 1;", "static int Calls { get; set; }")]
    [InlineData("", "static int corpora;", "corpora++;")]
    [InlineData("", "static readonly List<int> Sizes = [];", "Sizes.Add(1);")]
    [InlineData("", "static readonly int[] All = [0]; readonly int[] mine = All;", "mine[0]++;")]
    [InlineData("table[0] = 1;")]
    [InlineData("var alias = table; alias[0]++;")]
    [InlineData("float[] a = new float[1], b = a; for (var i = 0; i < 3; i++) { b[0]++; b = a; a = table; }")]
    [InlineData("(query.Words.Length > 1 ? table : new float[1])[0]++;")]
    [InlineData("(table[0], var x) = (1, 2);")]
    [InlineData("var (a, _) = (table, 1); a[0]++;")]
    [InlineData("object o = table; if (o is float[] a) a[0]++;")]
    [InlineData("ref var cell = ref table[0]; cell++;")]
    [InlineData("Span<float> s = table; s[0]++;")]
    [InlineData("new Span<float>(table).Fill(1);")]
    [InlineData("table.AsSpan(1).Sort();")]
    [InlineData("foreach (ref var v in table.AsSpan()) v++;")]
    [InlineData("Array.Clear(table);")]
    [InlineData("new float[9].CopyTo(table, 0);")]
    [InlineData("float.TryParse(\"1\", out table[0]);")]
    [InlineData("Bump(table);", "static void Bump(float[] a) => Deeper(a); static void Deeper(float[] a) => a[0]++;")]
    [InlineData("Get()[0]++;", "float[] Get() => table;")]
    [InlineData("Values[0]++;", "float[] Values => table;")]
    [InlineData("Same(table)[0]++;", "static T Same<T>(T x) => x;")]
    [InlineData("Get(out var a); a[0]++;", "void Get(out float[] a) => a = table;")]
    [InlineData("var list = new List<float[]>(); var other = list; other.Add(table); list[0][0]++;")]
    [InlineData("new Box(table).Inner[0]++;", "record Box(float[] Inner);")]
    [InlineData("new Box(table).Bump();", "class Box(float[] inner) { public void Bump() => inner[0]++; }")]
    [InlineData("Action<float[]> bump = a => a[0]++; bump(table);")]
    [InlineData("Func<float[]> get = () => table; get()[0]++;")]
    [InlineData("foreach (var row in rows.ToList()) row[0]++;", "readonly int[][] rows = [[1]];")]
    [InlineData("Array.ForEach(rows, row => row[0]++);", "readonly int[][] rows = [[1]];")]
    [InlineData("cache[1] = 2;", "readonly Dictionary<int, int> cache = [];")]
    [InlineData("cache?.TryAdd(1, 2);", "readonly Dictionary<int, int> cache = [];")]
    [InlineData("cache ??= [];", "List<int> cache;")]
    [InlineData("if (cache.TryGetValue(1, out var l)) l.Add(1);", "readonly Dictionary<int, List<int>> cache = [];")]
    [InlineData("_ = query.Words.All(seen.Add);", "readonly HashSet<string> seen = [];")]
    [InlineData("scores.Add(0, random.Next());", "readonly Random random = new(1);")]
    [InlineData(
        "counter.Tick();", "class Counter(int n) { public void Tick() => n++; } readonly Counter counter = new(0);")]
    [InlineData("counter.Tick();", "struct Counter { int n; public void Tick() => n++; } Counter counter;")]
    [InlineData("counter.Tick();",
        "interface I { void Tick(); } class C : I { int n; public void Tick() => n++; } readonly I counter = new C();")]
    [InlineData("_ = $\"{this}\";", "int n; public override string ToString() => $\"{n++}\";")]
    [InlineData("_ = counts.First();",
        "int n; readonly IEnumerable<int> counts; IEnumerable<int> Count() { yield return n++; }", "counts = Count();")]
    [InlineData(
        "_ = counts.First();", "readonly IEnumerable<int> counts;", "var n = 0; counts = table.Select(_ => n++);")]
    [InlineData("", "", "var n = 0; words.Impacts((t, tf) => n++);")]
    [InlineData("", "", "var n = 0; int Next() => n++; words.Impacts((t, tf) => Next());")]
    [InlineData("", "", "var seen = new HashSet<string>(); words.Map(w => seen.Add(w) ? w : null);")]
    [InlineData("", "", "corpus.PerDocument(doc => table[0] += doc);")]
    [InlineData("", "float Remember(Term t, int tf) => table[0] = tf;", "words.Impacts(Remember);")]
    [InlineData("next();", "readonly Func<int> next = new Random(1).Next;")]
    [InlineData("float[] a, b; (a, b) = (new float[1], table); (a, b) = (b, a); a[0]++;")]
    [InlineData("var ((a, _), _) = ((table, 1), 2); a[0]++;")]
    [InlineData("var both = (A: new float[1], B: table); both.A = both.B; both.A[0]++;")]
    [InlineData("var both = (A: new float[1], B: table); both.B[0]++;")]
    [InlineData("var own = new Dictionary<int, float[]> { [0] = table }; own[0][0]++;")]
    [InlineData("var own = new Dictionary<int, float[]>(); own[0] = table; own.TryGetValue(0, out var a); a[0]++;")]
    [InlineData("var own = new List<float[]>(); own.AddRange(rows); own[0][0]++;", "readonly float[][] rows = [[1]];")]
    [InlineData("var own = new List<float[]>(rows.ToList()); own[0][0]++;", "readonly float[][] rows = [[1]];")]
    [InlineData("var own = new float[1][]; own.AsSpan()[0] = table; own[0][0]++;")]
    [InlineData("var own = new float[1][]; ref var slot = ref own[0]; slot = table; own[0][0]++;")]
    [InlineData("var own = new float[1][]; (own[0], var x) = (table, 1); foreach (var a in own) a[0]++;")]
    [InlineData("var own = new List<List<float[]>> { new() }; own[0].Add(table); own[0][0][0]++;")]
    [InlineData("var own = new Dictionary<int, float[]>(); own.GetValueOrDefault(0, table)[0]++;")]
    [InlineData("Action bump = () => table[0]++; bump();")]
    [InlineData("var n = 0; Func<int, float> next = _ => n++; all.PerDocument(next);", "readonly Corpus all;")]
    [InlineData("Counter()();",
        "readonly Func<int> kept = Counter(); static Func<int> Counter() { var n = 0; return () => n++; }")]
    public async Task State_that_outlives_a_query_is_refused(string score, string members = "", string constructor = "")
    {
        var failure = await bench.FailureOf(Candidate.With(score, members, constructor));
        Assert.Equal(FailureKind.Refused, failure.Kind);
        Assert.Contains("is changed", failure.Message);
    }

    [Fact]
    public async Task A_refusal_gives_the_line_the_cause_and_the_way_out() => Assert.Equal(
        "candidate: line 10: `table[0]` is changed here, but all queries share it and run at once, in any order. " +
        "Fill fields in the constructor and only read them afterwards; " +
        "for one query's work use a local or a copy (ToArray).\n    table[0]++;",
        (await bench.FailureOf(Candidate.With("table[0]++;"))).Message);

    [Theory]
    [InlineData("Memory", "var hoard = new List<byte[]>(); while (true) hoard.Add(new byte[1 << 24]);")]
    [InlineData("Timeout", "while (true) { }")]
    [InlineData("Timeout", "", "static Candidate() { while (true) { } }")]
    [InlineData("Crashed", "Down(0);", "static int Down(int n) => Down(n + 1) + Down(n + 2);")]
    [InlineData("Crashed", "Span<byte> all = stackalloc byte[1 << 28]; scores.Add(0, all[query.Words.Length]);")]
    [InlineData("Threw", "scores.Add(0, float.NaN);")]
    [InlineData("Threw", "scores.Add(0, float.PositiveInfinity);")]
    [InlineData("Threw", "scores.Add(-1, 1);")]
    [InlineData("Threw", "throw new InvalidOperationException();")]
    public async Task A_runaway_is_stopped_and_leaves_no_process(string kind, string score, string members = "")
    {
        HashSet<int> started = [];
        var limits = WorkerLimits.Of(kind == "Timeout" ? 3 : 60, memoryMb: 256, threads: 2);
        await using (var worker = new LocalWorker(limits))
        {
            started.Add(worker.ProcessId);
            Assert.Equal(kind, (await bench.FailureOf(Candidate.With(score, members), worker)).Kind.ToString());
            Assert.Single(await bench.Evaluate(Candidate.With(), worker));
            started.Add(worker.ProcessId);
        }
        Assert.All(started, id => Assert.Throws<ArgumentException>(() => Process.GetProcessById(id)));
    }

    public sealed class Bench : IAsyncLifetime
    {
        readonly Loading loading = new();
        readonly LocalWorker shared = new(WorkerLimits.Of(60));
        IReadOnlyList<Dataset> datasets;

        public async ValueTask InitializeAsync() => datasets =
            await loading.All(Protocol.Standard, loading.Write("tiny", "1,cat dog\n2,dog\n", "1,cat dog\n", "1,1,1\n"));

        public async ValueTask DisposeAsync()
        {
            await shared.DisposeAsync();
            loading.Dispose();
        }

        internal Task<IReadOnlyList<DatasetScore>> Evaluate(string code, LocalWorker worker) =>
            new Evaluator(worker)
                .EvaluateAsync(new RankerChoice("candidate", [new("candidate", code)]), datasets, 10, default);

        /// <summary>PATH in the code stands for a file in the test's folder, which must not appear.</summary>
        internal async Task<RankerFailedException> FailureOf(string code, LocalWorker worker = null)
        {
            var path = loading.Folder["escaped"];
            var failure = await Assert.ThrowsAsync<RankerFailedException>(
                () => Evaluate(code.Replace("PATH", $"@\"{path}\""), worker ?? shared));
            Assert.False(File.Exists(path));
            return failure;
        }
    }
}

using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Tests.Containment;

public class OrdinaryCodeTests
{
    const string SharedLists = "readonly Dictionary<int, List<int>> lists = new() { [1] = [2] };";

    public static TheoryData<string> BuiltIn => [.. RankerSource.BuiltInNames];

    [Theory, MemberData(nameof(BuiltIn))]
    public void Every_shipped_ranker_is_allowed(string name) =>
        Assert.NotEmpty(RankerCompiler.Compile(RankerSource.Resolve(name).Code).Assembly);

    [Theory]
    [InlineData(
        "var x = Math.Tanh(MathF.Log(2)) + float.Lerp(0, 1, 0.5f) + int.Max(1, 2) + "
        + "System.Numerics.BitOperations.Log2(8u);")]
    [InlineData(
        "var s = $\"{query.Words.Length:F1}\" + string.Join(' ', query.Words).ToLowerInvariant()[1..] + "
        + "nameof(Environment);")]
    [InlineData(
        "var s = new System.Text.StringBuilder(); foreach (var c in \"ab\".AsSpan()) s.Append(char.IsDigit(c));")]
    [InlineData(
        "Span<float> s = stackalloc float[9]; table.CopyTo(s); s.Sort(); s[0]++; foreach (ref var v in s) v *= 2;")]
    [InlineData(
        "var q = from t in words.Terms(query) let n = t.Df where n > 1 orderby n group t by t.Count into g select new "
        + "{ g.Key }; var c = q.Count();")]
    [InlineData(
        "var d = new Dictionary<(int, int), List<int>> { [(0, 1)] = [] }; d[(0, 1)].Add(1); foreach (var (k, v) in "
        + "d) v.Sort();")]
    [InlineData(
        "var heap = new PriorityQueue<int, float>(); heap.Enqueue(1, table[0]); heap.TryDequeue(out var doc, out _);")]
    [InlineData(
        "var copy = table.ToArray(); copy[0] = 1; var part = table[1..]; part[0] = 1; var twin = "
        + "(float[])table.Clone(); twin[0]++; Array.Copy(table, copy, 2);")]
    [InlineData(
        "var own = new float[9]; var sum = table.Sum() + table.Max() + Array.IndexOf(table, 1f); own[0] += sum; "
        + "Array.Sort(own);")]
    [InlineData(
        "var alias = table; ReadOnlySpan<float> view = table.AsSpan(1); var x = alias[0] + view[0] + table[^1]; var "
        + "has = table.Contains(1);")]
    [InlineData("var terms = words.Terms(query); Array.Sort(terms, (a, b) => a.Df - b.Df); terms[0] = terms[1];")]
    [InlineData("var best = 0f; scores.Rescore((doc, s) => { best = Math.Max(best, s); return s * table[0]; });")]
    [InlineData(
        "var seen = new HashSet<int>(); var n = 0; var kept = words.Terms(query).Where(t => seen.Add(t.Id)).Select(t "
        + "=> n++).ToList(); var all = kept.All(seen.Add);")]
    [InlineData(
        "var random = new Random(7); var x = random.NextDouble(); try { throw new InvalidOperationException(\"x\"); } "
        + "catch (Exception e) { _ = e.Message; }")]
    [InlineData(
        "var kind = query.Words switch { [] => 0, [var only] => only.Length, [_, .. var rest] => rest.Length }; int? "
        + "none = null; none ??= kind;")]
    [InlineData(
        "float[][] rows = [new float[2], new float[2]]; foreach (var row in rows) row[0] = table[0]; rows[1][1]++; "
        + "var grid = new int[2, 2]; grid[0, 1]++;")]
    [InlineData(
        "var s = new Stats(); s.Add(table[0]); s.Sum++;",
        "class Stats { public float Sum; readonly List<float> all = []; public void Add(float x) { Sum += x; "
        + "all.Add(x); } }")]
    [InlineData(
        "var p = start; p.X++; p.Move(); var r = rule with { B = 2 };",
        "struct P { public int X; public void Move() => X++; } readonly P start; record Rule(float A, float B); "
        + "readonly Rule rule = new(1, 2);")]
    [InlineData("var own = new float[3]; Scale(own); var m = Mean(table) + Mean(own);",
        "static void Scale(float[] a) => a[0] *= 2; static float Mean(float[] a) => a.Average();", "Scale(table);")]
    [InlineData(
        "var x = average + byWord.GetValueOrDefault(\"a\") + Count;",
        "float average; readonly Dictionary<string, int> byWord = []; int Count { get; set; } void Fill() { average = "
        + "1; byWord[\"a\"] = Count++; }", "Fill();")]
    [InlineData("if (lists.TryGetValue(1, out var l) && l.Contains(2)) { var mine = new List<int>(l); mine.Add(3); }",
        "readonly Dictionary<int, int[]> lists = new() { [1] = [2] };")]
    [InlineData(
        "",
        "static readonly HashSet<string> Stop = new(StringComparer.Ordinal) { \"a\" }; static readonly float[] Logs = "
        + "new float[9]; static Candidate() { Logs[1] = 1; }",
        "var c = words.Map(w => Stop.Contains(w) ? null : w); table[0] = Logs[1];")]
    [InlineData(
        "",
        "static IEnumerable<string> Grams(string w) { for (var i = 0; i + 3 <= w.Length; i++) yield return "
        + "w.Substring(i, 3); }", "var c = words.Split(Grams);")]
    [InlineData("", "static readonly System.Text.RegularExpressions.Regex Parts = new(\"[A-Z][a-z]*\");",
        "var c = corpus.Surface.Split(w => Parts.Matches(w).Select(m => m.Value));")]
    [InlineData(
        "", "",
        "var lengths = corpus.PerDocument(d => words.Length(d)); Array.Sort(lengths); var i = words.Impacts((t, tf, "
        + "d) => { var x = lengths[d]; x *= 2; return x; });")]
    [InlineData(
        "", "",
        "var c = words.Split(w => { var parts = new List<string>(); void Cut(int i) => parts.Add(w[..i]); Cut(1); "
        + "return parts; });")]
    [InlineData("var x = Fast(1) + Bigger(1f, 2f);", "[System.Runtime.CompilerServices.MethodImpl("
        + "System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)] static int Fast(int x) => x; "
        + "static T Bigger<T>(T a, T b) where T : IComparable<T> => a.CompareTo(b) > 0 ? a : b;")]
    [InlineData(
        "var x = model.At(1);",
        "interface IModel { float At(int i); } sealed class Table(float[] values) : IModel { public float At(int i) "
        + "=> values[i]; } readonly IModel model;", "model = new Table(table); table[1] = 2;")]
    [InlineData("\n#region notes\n#pragma warning disable\n#nullable enable\n#endregion\n")]
    [InlineData("var (priors, weights) = (table, new float[3]); weights[0] = priors[0];")]
    [InlineData("float[] a, b; (a, b) = (new float[3], table); a[0] = b[0];")]
    [InlineData("var both = (Priors: table, Weights: new float[3]); both.Weights[0] = both.Priors[0];")]
    [InlineData(
        "var groups = new Dictionary<int, List<int>> { [0] = new() }; "
        + "foreach (var doc in lists.GetValueOrDefault(1) ?? []) groups[0].Add(doc);", SharedLists)]
    [InlineData(
        "var groups = new Dictionary<int, List<int>>(); foreach (var (key, list) in lists) { "
        + "if (!groups.TryGetValue(key, out var own)) groups[key] = own = []; own.AddRange(list); } "
        + "foreach (var mine in groups.Values) mine.Sort(); foreach (var (_, mine) in groups) mine.Add(1);",
        SharedLists)]
    [InlineData(
        "var rows = new float[2][]; rows[0] = new float[1]; var all = new[] { table }; rows[0][0] = all[0][0];")]
    [InlineData("var counts = new Dictionary<int, int>(); Action<int> count = id => counts[id] = 1; count(1);")]
    [InlineData(
        "var counts = new Dictionary<Term, int>(); Each(words.Terms(query), term => counts[term] = 1);",
        "static void Each(Term[] terms, Action<Term> visit) { foreach (var term in terms) visit(term); }")]
    [InlineData("var seen = new Dictionary<string, int>(); var fresh = query.Words.Where(w => seen.TryAdd(w, 1));")]
    public void Ordinary_code_is_allowed(string score, string members = "", string constructor = "") =>
        Assert.NotEmpty(RankerCompiler.Compile(Candidate.With(score, members, constructor)).Assembly);
}

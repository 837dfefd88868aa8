using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evaluation.Workers;
using RankEvolve.Tests.Containment;
using RankEvolve.Tests.Retrieval;

namespace RankEvolve.Tests.Judgments;

/// <summary>Answers are drawn at random here, so nothing but a query's own judgments could beat chance.</summary>
public sealed class LeakTests : IDisposable
{
    const int Documents = 1000, Questions = 200;

    // Chance is 0.01. Over 200 questions this lies six standard deviations above it.
    const double AboveChance = 0.055;

    static readonly Metric Recall10 = Metric.Parse("recall@10");

    // Each copies the answers that one piece of evidence shows, or hopes for a gap where its own were taken out.
    static readonly string[] Exploits =
    [
        """
        foreach (var (other, cosine) in query.Judged.Similar())
            foreach (var (doc, _) in other.Relevant) scores.Add(doc, 1e6f * MathF.Pow(cosine, 4));
        """,
        """
        foreach (var word in query.Judged.Words())
            foreach (var (doc, tf) in word.Documents) scores.Add(doc, 1000 * tf / word.Queries);
        """,
        """
        foreach (var word in query.Judged.Words())
            foreach (var (term, weight) in word.Translations) scores.Add(term, 1000 * weight);
        """,
        """
        for (var doc = 0; doc < words.DocumentCount; doc++)
            if (query.Judged.FieldLength(doc) > 0 != query.Judged.TimesRelevant(doc) > 0) scores.Add(doc, 1000);
            else scores.Add(doc, 10 * query.Judged.TimesRelevant(doc));
        """,
    ];

    readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task No_ranker_beats_chance_on_the_very_queries_that_it_learns_from()
    {
        var part = Collection(nearCopies: true);
        var training = part with { Learned = part.Queries };
        var later = part with { Learned = [.. part.Queries.Where((_, place) => place % 3 == 0)] };
        var saved = new Dataset("random", "", 1, [training]);
        var fromFile = part with { Learned = Learning.FromJudgments(Learning.ToJudgments([saved]), part) };
        await using var worker = new LocalWorker(WorkerLimits.Of(120));
        var evaluator = new Evaluator(worker);

        foreach (var code in Exploits.Select(score => Candidate.With(score))
            .Append(RankerSource.Resolve("rankevolve-learned").Code))
        {
            var recalls = await RecallsAsync(evaluator, code, training, later, fromFile);
            Assert.All(recalls, recall => Assert.InRange(recall, 0, AboveChance));
        }
    }

    [Fact]
    public async Task The_same_exploit_finds_answers_that_different_queries_really_share()
    {
        var part = Collection(nearCopies: false);
        await using var worker = new LocalWorker(WorkerLimits.Of(120));

        var recalls = await RecallsAsync(
            new Evaluator(worker), Candidate.With(Exploits[0]), part with { Learned = part.Queries }, part);

        Assert.InRange(recalls[0], 0.9, 1);
        Assert.InRange(recalls[1], 0, AboveChance);
    }

    [Theory]
    [InlineData("kept = query.Judged;", "JudgedQueries kept;")]
    [InlineData("Kept = query;", "static Query Kept;")]
    [InlineData("kept.Add(query.Judged.Similar()[0].Query);", "readonly List<Precedent> kept = [];")]
    [InlineData("kept[0] = query.Judged.Find(\"a\");", "readonly JudgedWord[] kept = new JudgedWord[1];")]
    [InlineData("kept ??= () => query.Judged.Count;", "Func<int> kept;")]
    [InlineData("table[0] = query.Judged.TimesRelevant(0);", "")]
    [InlineData("_ = JudgmentSet.Load(\"best.judgments\");", "")]
    public void A_query_cannot_leave_what_it_sees_for_another(string score, string members)
    {
        var code = Candidate.With(score, members);

        var failure = Assert.Throws<RankerFailedException>(() => RankerCompiler.Compile(code));

        Assert.Equal(FailureKind.Refused, failure.Kind);
    }

    [Fact]
    public void A_query_cannot_tell_whether_another_has_made_the_same_channel()
    {
        var calls = new List<float>();
        var searcher = new RandomCorpus(1, 20).Index.Use(corpus => new LambdaRanker((_, scores) =>
        {
            var counter = scores.NewAccumulator();
            var mapped = corpus.Words.Map(word =>
            {
                counter.Add(0, 1);
                return word[..2];
            });
            calls.Add(counter[0]);
            Assert.NotNull(mapped.Find("w1"));
        }));

        searcher.Search("one");
        searcher.Search("two");

        Assert.Equal(calls[0], calls[1]);
    }

    [Theory]
    [InlineData(true, "_ = query.Judged.Count;")]
    [InlineData(true, "_ = query is { Judged.Count: > 0 };")]
    [InlineData(false, "var Judged = \"query.Judged\"; _ = Judged.Length; // query.Judged")]
    public void The_code_tells_whether_a_ranker_reads_judgments(bool reads, string score) =>
        Assert.Equal(reads, RankerInputs.ReadsJudgments(Candidate.With(score)));

    static async Task<double[]> RecallsAsync(Evaluator evaluator, string code, params TestCollection[] parts)
    {
        Dataset[] datasets = [.. parts.Select(part => new Dataset("random", "", 1, [part]))];
        var scores = await evaluator.EvaluateAsync(RankerCompiler.Compile(code), datasets, 10, default);
        return [.. scores.Select(score => score.Mean(Recall10))];
    }

    /// <summary>Each question is asked three times: nearly alike, or with only one word in common.</summary>
    TestCollection Collection(bool nearCopies)
    {
        var (random, index) = (new Random(7), new RandomCorpus(7, Documents).Index);
        index.Save(folder["index"]);
        var queries = new List<JudgedQuery>();
        for (var question = 0; question < Questions; question++)
        {
            var (words, answer) = (Words(5), random.Next(Documents));
            string[] texts = nearCopies
                ? [$"q{question} {words}", $"{words}, Q{question}?", $"q{question} {words} {Words(1)}"]
                : [.. Enumerable.Range(0, 3).Select(_ => $"q{question} {Words(4)}")];
            queries.AddRange(texts.Select(text => new JudgedQuery(text, text, [(answer, 1)], excluded: [])));
        }
        return new TestCollection("random", index, folder["index"], "hash", queries);

        string Words(int count) => string.Join(' ', Enumerable.Range(0, count).Select(_ => $"w{random.Next(2000)}x"));
    }
}

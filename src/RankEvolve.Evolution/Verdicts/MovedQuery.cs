using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Trials;

namespace RankEvolve.Evolution.Verdicts;

/// <summary>A held-out query on which the winner and a rival differ much, with what each of them found.</summary>
sealed record MovedQuery(string Dataset, string Query, MovedQuery.Side Before, MovedQuery.Side After)
{
    const int EachWay = 3, MostHits = 5;

    /// <summary>The largest gains, and then the largest losses.</summary>
    /// <param name="before">The rival's rankings.</param>
    /// <param name="after">The winner's.</param>
    /// <param name="objective">What a gain is in.</param>
    public static IReadOnlyList<MovedQuery> Find(
        IReadOnlyList<DatasetScore> before, IReadOnlyList<DatasetScore> after, Objective objective)
    {
        var pairs = Of(before).Zip(Of(after), (old, now) => (Old: old, Now: now, Gain: now.Fitness - old.Fitness))
            .DistinctBy(pair => pair.Old.Query.Text).ToList();
        return
        [
            .. pairs.Where(pair => pair.Gain > 0).OrderByDescending(pair => pair.Gain).Take(EachWay)
                .Concat(pairs.Where(pair => pair.Gain < 0).OrderBy(pair => pair.Gain).Take(EachWay))
                .Select(pair => new MovedQuery(
                    pair.Old.Collection.Name, Miss.Cut(pair.Old.Query.Text), pair.Old.Describe(), pair.Now.Describe())),
        ];

        IEnumerable<Ranking> Of(IReadOnlyList<DatasetScore> scores) => scores.SelectMany(score => score.Parts)
            .SelectMany(part => part.Collection.Queries.Zip(part.Rankings.Hits, (query, hits) => (part, query, hits)))
            .Zip(
                objective.ValuesOf(scores).Blend(objective.Terms),
                (one, fitness) => new Ranking(one.part.Collection, one.query, one.hits, fitness));
    }

    /// <param name="Fitness">On this query.</param>
    /// <param name="Found">How many relevant documents it retrieves at all.</param>
    /// <param name="Relevant">How many there are.</param>
    /// <param name="Hits">The first few.</param>
    public sealed record Side(double Fitness, int Found, int Relevant, IReadOnlyList<TopHit> Hits);

    /// <summary>A hit with no grade is unjudged.</summary>
    public sealed record TopHit(string Text, double? Grade);

    sealed record Ranking(TestCollection Collection, JudgedQuery Query, ScoredDoc[] Hits, double Fitness)
    {
        public Side Describe() => new(
            Fitness,
            Query.Relevant.Intersect(Hits.Select(hit => hit.Doc)).Count(),
            Query.Relevant.Count,
            [
                // A run file may name documents that the corpus lacks.
                .. Hits.Take(MostHits).Select(hit => hit.Doc < 0
                    ? new TopHit("(not in the corpus)", null)
                    : new TopHit(Miss.Cut(Collection.Index.Text(hit.Doc)), Query.GradeOf(hit.Doc))),
            ]);
    }
}

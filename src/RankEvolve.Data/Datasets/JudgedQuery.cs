using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>A query with its judgments, by document number. Its protocol has already been applied.</summary>
sealed class JudgedQuery
{
    /// <summary>A judgment's document is -1 when the corpus lacks it, so that it can only be missed.</summary>
    public JudgedQuery(
        string id,
        string text,
        IReadOnlyList<(int Doc, double Grade)> judgments,
        int[] excluded,
        double relevanceLevel = 0)
    {
        (Id, Text) = (id, text);
        Evidence = new QueryEvidence { Excluded = excluded };
        Ideal = new IdealRanking(judgments.Select(one => one.Grade), relevanceLevel);
        Judged = [.. judgments.Where(one => one.Doc >= 0).Order()];
        Rewarded = Array.FindAll(Judged, one => one.Grade > 0);
        Relevant = [.. Rewarded.Where(one => Ideal.IsRelevant(one.Grade)).Select(one => one.Doc)];
    }

    public string Id { get; }

    public string Text { get; }

    /// <summary>Documents that are absent for this query, in ascending order.</summary>
    public int[] Excluded => Evidence.Excluded;

    /// <summary>What a ranker is given with the text.</summary>
    public QueryEvidence Evidence { get; private set; }

    /// <summary>The judgments of documents that the corpus has, in ascending order.</summary>
    public (int Doc, double Grade)[] Judged { get; }

    /// <summary>Those of them with a grade above 0.</summary>
    public (int Doc, double Grade)[] Rewarded { get; }

    public IdealRanking Ideal { get; }

    /// <summary>The relevant documents that the corpus has.</summary>
    public IReadOnlyList<int> Relevant { get; }

    public string Fingerprint => Digest.Of(
        Id,
        Text,
        string.Join(' ', Rewarded),
        string.Join(' ', Excluded),
        $"{Ideal.RelevanceLevel} {Ideal.RelevantCount} {Ideal.Gain(int.MaxValue):F6}");

    /// <summary>The same query with other evidence.</summary>
    public JudgedQuery With(QueryEvidence evidence)
    {
        var copy = (JudgedQuery)MemberwiseClone();
        copy.Evidence = evidence;
        return copy;
    }

    /// <summary>The document's grade, or null if it has no judgment.</summary>
    public double? GradeOf(int doc) => Array.FindIndex(Judged, one => one.Doc == doc) is var at and >= 0
        ? Judged[at].Grade
        : null;
}

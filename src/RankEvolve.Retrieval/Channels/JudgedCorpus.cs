using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace RankEvolve;

/// <summary>A query with the grade of each document id.</summary>
sealed record JudgedText(string Text, Dictionary<string, float> Grades)
{
    /// <summary>The bytes of its vector's floats, if it has one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public byte[]? Vector { get; init; }
}

/// <summary>The judged queries of one corpus, by document id, so that they outlast a change of the documents.</summary>
/// <param name="Landmarks">
/// A long word of each of a few documents, by id. Many corpora have the ids 1, 2, 3, and these tell them apart.
/// </param>
/// <param name="Queries">In no order.</param>
sealed record JudgedCorpus(Dictionary<string, string> Landmarks, List<JudgedText> Queries)
{
    const int MostLandmarks = 32;

    // Documents get edited, so most landmarks may be gone. In another corpus hardly any is there.
    const double FewestFound = 0.25;

    public static JudgedCorpus Of(IndexData data, IReadOnlyList<GradedQuery> queries)
    {
        var judged = queries.Where(query => query.Grades.Length > 0).ToList();
        var docs = judged.SelectMany(query => query.Grades).Select(one => one.Doc).Distinct().Order();
        var marked = docs.Where(doc => !data.Surface[doc].IsEmpty).Take(MostLandmarks);
        return new JudgedCorpus(
            marked.ToDictionary(IdOf, doc => FormsOf(data, doc).MaxBy(form => form.Length)!),
            judged.ConvertAll(query => new JudgedText(query.Text, GradesById(query)) { Vector = Bytes(query.Vector) }));

        static byte[]? Bytes(float[] vector) => vector is [] ? null : MemoryMarshal.AsBytes(vector.AsSpan()).ToArray();

        string IdOf(int doc) => data.Ids[doc].ToString();

        Dictionary<string, float> GradesById(GradedQuery query) =>
            query.Grades.ToDictionary(one => IdOf(one.Doc), one => one.Score);
    }

    /// <summary>The queries by document number. None, if the ids mean other documents there.</summary>
    public IEnumerable<GradedQuery> For(IndexData data) => IsAbout(data)
        ? Queries.Select(query => ByNumber(query, data)).Where(query => query.Grades.Length > 0)
        : [];

    static GradedQuery ByNumber(JudgedText query, IndexData data)
    {
        var grades = query.Grades.Select(one => new ScoredDoc(data.Ids.Find(one.Key), one.Value));
        return new GradedQuery(query.Text, [.. grades.Where(one => one.Doc >= 0)])
        {
            Vector = MemoryMarshal.Cast<byte, float>(query.Vector).ToArray(),
        };
    }

    static IEnumerable<string> FormsOf(IndexData data, int doc) =>
        data.Surface[doc].ToArray().Select(form => data.Forms[form].ToString());

    bool IsAbout(IndexData data)
    {
        var (present, found) = (0, 0);
        foreach (var (id, word) in Landmarks)
        {
            if (data.Ids.Find(id) is not (>= 0 and var doc))
                continue;
            present++;
            found += FormsOf(data, doc).Contains(word, StringComparer.OrdinalIgnoreCase) ? 1 : 0;
        }
        return found >= FewestFound * present;
    }
}

using System.Text;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;

namespace RankEvolve.Tests.Formats;

/// <summary>Runs the readers on bytes, and keeps their warnings.</summary>
sealed class Reading
{
    public List<string> Warnings { get; } = [];

    public Dictionary<string, string> Columns { get; } = [];

    public DocumentOptions Options { get; set; } = new();

    public static InputFile File(string name, byte[] bytes) =>
        new(name, name, bytes.Length, () => new MemoryStream(bytes), () => name);

    public List<Document> Documents(string name, string text) => Documents(name, Encoding.UTF8.GetBytes(text));

    public List<Document> Documents(string name, byte[] bytes) =>
        [.. CorpusSource.OfFile(File(name, bytes), Options with { Columns = Columns }, Warnings.Add).Read()];

    public List<(string, string)> Topics(string name, string text) => Topics(name, Encoding.UTF8.GetBytes(text));

    public List<(string, string)> Topics(string name, byte[] bytes)
    {
        var account = new FileAccount(Schema.Queries.With(Columns), name, Warnings.Add);
        var topics = TopicRoles.Infer(RecordReader.Read(File(name, bytes), account), account, null, null)?.Read() ?? [];
        return topics.ConvertAll(topic => (topic.Id, topic.Text));
    }

    public List<(string, string, double)> Judgments(string name, string text) =>
        Judgments(name, Encoding.UTF8.GetBytes(text));

    public List<(string, string, double)> Judgments(string name, byte[] bytes)
    {
        var account = new FileAccount(Schema.Judgments.With(Columns), name, Warnings.Add);
        var roles = new JudgmentRoles(new QueryNames([]), null, new GradeScale(null));
        var plan = roles.Infer(RecordReader.Read(File(name, bytes), account), account);
        var qrels = plan.Read(roles.Queries, roles.Scale, Warnings.Add);
        return [.. qrels.Grades.SelectMany(
            query => query.Value.Select(judged => (query.Key, judged.Key, judged.Value)))];
    }
}

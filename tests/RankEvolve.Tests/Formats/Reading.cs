using System.Text;
using RankEvolve.Evaluation.Datasets;
using RankEvolve.Evaluation.Formats;

namespace RankEvolve.Tests.Formats;

/// <summary>Runs the readers on bytes, and keeps their warnings.</summary>
sealed class Reading
{
    public List<string> Warnings { get; } = [];

    public Dictionary<string, string> Columns { get; } = [];

    public static InputFile File(string name, byte[] bytes) =>
        new(name, name, bytes.Length, () => new MemoryStream(bytes), () => name);

    public List<Document> Documents(string name, string text) => Documents(name, Encoding.UTF8.GetBytes(text));

    public List<Document> Documents(string name, byte[] bytes) =>
        [.. CorpusSource.OfFile(File(name, bytes), Columns, Warnings.Add).Read()];

    public List<(string, string)> Topics(string name, string text) =>
        [.. Topic.Read(File(name, Encoding.UTF8.GetBytes(text)), Columns, Warnings.Add).Select(t => (t.Id, t.Text))];

    public List<(string, string, double)> Judgments(string name, string text) =>
        Judgments(name, Encoding.UTF8.GetBytes(text));

    public List<(string, string, double)> Judgments(string name, byte[] bytes) =>
    [
        .. Qrels.Read(File(name, bytes), Columns, Warnings.Add).Grades
            .SelectMany(query => query.Value.Select(judged => (query.Key, judged.Key, judged.Value))),
    ];
}

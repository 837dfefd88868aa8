using System.Text;

namespace RankEvolve.Data.Formats;

/// <summary>
/// The SMART system's files, such as Cranfield's: <c>.I 1</c> opens a record, and <c>.W</c> its text.
/// </summary>
static class Smart
{
    /// <summary>The column with a query's position, by which Cranfield's judgments name it.</summary>
    public const string Position = "smart_position";

    public const string Layout = "SMART";

    public static bool Starts(string text) => text.StartsWith(".I ", StringComparison.Ordinal);

    public static IEnumerable<Row> Read(TextInput input, FileKind kind)
    {
        var (fields, opened, count) = (new OrderedDictionary<string, StringBuilder>(), input.Place, 0);
        var (current, length) = (new StringBuilder(), 0L);
        for (var place = input.Place; input.ReadLine()?.TrimEnd() is { } line; place = input.Place)
        {
            if (Starts(line))
            {
                if (fields.Count > 0)
                    yield return Finish();
                (opened, length, current) = (place, 0, new StringBuilder());
                fields["id"] = new StringBuilder(Unpadded(line[3..].Trim()));
            }
            else if (line is ['.', >= 'A' and <= 'Z' and var mark])
            {
                var name = mark switch { 'T' => "title", 'W' => "text", _ => PageRecord.Metadata + mark };
                fields.TryAdd(name, new StringBuilder());
                current = fields[name];
            }
            else if ((length += line.Length + 1) <= InputLimits.RecordBytes)
            {
                current.Append(line).Append('\n');
            }
            else
            {
                throw TextInput.TooLong(opened);
            }
        }
        if (fields.Count > 0)
            yield return Finish();

        Row Finish()
        {
            if (kind == FileKind.Queries)
                fields[Position] = new StringBuilder($"{++count}");
            var row = new Row(opened, [.. fields.Keys], [.. fields.Values.Select(text => text.ToString())]);
            fields.Clear();
            return row;
        }
    }

    /// <summary>CACM's judgments pad their ids with zeros, and Cranfield's count queries whose ids have gaps.</summary>
    public static (List<Topic>, Qrels) Reconcile(
        List<Topic> topics, Qrels written, bool hasScale, Action<string> warn)
    {
        var qrels = written.Renamed(Unpadded, Unpadded);
        var grades = qrels.Grades.Values.SelectMany(judged => judged.Values).ToHashSet();
        if (!hasScale && grades.Contains(-1) && grades.Contains(4))
        {
            warn("a higher grade is taken to be better. If 1 is the best, as in Cranfield, "
                + "add \"grades: { 1: 4, 2: 3, 3: 2, 4: 1, -1: 0 }\" to the dataset in a configuration.");
        }
        if (!qrels.Grades.Keys.Except(topics.Select(topic => topic.Id)).Any()
            || qrels.Grades.Keys.Except(topics.Select(topic => topic.Position)).Any())
        {
            return (topics, qrels);
        }
        warn("the judgments name queries by their position, and not by their ids.");
        return (topics.ConvertAll(topic => topic with { Id = topic.Position! }), qrels);
    }

    static string Unpadded(string id) => id.TrimStart('0') is [_, ..] rest ? rest : "0";
}

using System.Text;

namespace RankEvolve.Data.Formats;

/// <summary>TREC run files: <c>query Q0 document rank score tag</c> on each line.</summary>
static class RunFile
{
    const string Form = "Write each line as: query Q0 document rank score tag.";

    static readonly Comparer<string> Bytewise = Comparer<string>.Create(
        (a, b) => Encoding.UTF8.GetBytes(a).AsSpan().SequenceCompareTo(Encoding.UTF8.GetBytes(b)));

    /// <summary>An id as a run file has it, with white space and control characters percent-encoded.</summary>
    public static string Escape(string id) => id.Any(IsUnsafe)
        ? string.Concat(id.Select(c => IsUnsafe(c) ? Uri.EscapeDataString($"{c}") : $"{c}"))
        : id;

    public static string Line(string query, string document, int rank, float score, string tag) =>
        $"{Escape(query)} Q0 {Escape(document)} {rank} {score:R} {Escape(tag)}";

    /// <summary>Each query's documents in trec_eval's order: by score, then by id, both descending.</summary>
    public static Dictionary<string, string[]> Read(InputFile file, Action<string> warn) => ReadScores(file, warn)
        .ToDictionary(query => query.Key, query => Array.ConvertAll(query.Value, hit => hit.Id));

    /// <summary>The same, with each document's score.</summary>
    public static Dictionary<string, (string Id, double Score)[]> ReadScores(InputFile file, Action<string> warn)
    {
        var run = new Dictionary<string, Dictionary<string, double>>();
        using var input = new TextInput(file, warn);
        var reader = new CellReader(input);
        while (reader.Read(CellReader.Space) is var (place, cells))
        {
            var score = Row.Number(cells.ElementAtOrDefault(4));
            if (cells[0] == "#" || (cells[0][0] == '#' && double.IsNaN(score)))
                continue;
            if (cells.Length < 5)
                throw place.Error($"a run has 6 fields separated by spaces, and this line has {cells.Length}. {Form}");
            if (double.IsNaN(score))
                throw place.Error($"the score {Place.Quote(cells[4])} is not a number. {Form}");
            if (!run.TryGetValue(Escape(cells[0]), out var scores))
                run[Escape(cells[0])] = scores = [];
            if (!scores.TryAdd(Escape(cells[2]), score))
                throw place.Error($"{Place.Quote(cells[2])} is ranked twice for one query. Keep one of the lines.");
        }
        return run.ToDictionary(query => query.Key, query => query.Value
            .OrderByDescending(hit => hit.Value)
            .ThenByDescending(hit => hit.Key, Bytewise)
            .Select(hit => (hit.Key, hit.Value))
            .ToArray());
    }

    static bool IsUnsafe(char c) => char.IsWhiteSpace(c) || Controls.Contains(c);
}

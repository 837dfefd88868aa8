using System.Text;

namespace RankEvolve.Data.Formats;

/// <summary>TREC run files: <c>query Q0 document rank score tag</c> on each line. Other runs are read too.</summary>
static class RunFile
{
    const string Form = "Write each line as: query Q0 document rank score tag.";

    static readonly Comparer<string> Bytewise = Comparer<string>.Create(
        (a, b) => Encoding.UTF8.GetBytes(a).AsSpan().SequenceCompareTo(Encoding.UTF8.GetBytes(b)));

    /// <summary>An id as a run file has it, with white space and control characters percent-encoded.</summary>
    public static string Escape(string id) => id.Any(IsUnsafe)
        ? string.Concat(id.Select(c => IsUnsafe(c) ? Uri.EscapeDataString($"{c}") : $"{c}"))
        : id;

    /// <summary>The document that a run names, or -1.</summary>
    public static int Find(SearchIndex index, string escaped) =>
        index.Find(escaped) is >= 0 and var doc ? doc : KnownIds.Find(index, Uri.UnescapeDataString(escaped));

    public static string Line(string query, string document, int rank, float score, string tag) =>
        $"{Escape(query)} Q0 {Escape(document)} {rank} {score:R} {Escape(tag)}";

    /// <summary>A comment that tells a query with no hits from one that was left out.</summary>
    public static string NoHits(string query) => $"# nothing for {Escape(query)}";

    /// <summary>Each query's documents in trec_eval's order: by score, then by id, both descending.</summary>
    public static Dictionary<string, string[]> Read(InputFile file, Action<string> warn) => ReadScores(file, warn)
        .ToDictionary(query => query.Key, query => Array.ConvertAll(query.Value, hit => hit.Id));

    /// <summary>The same, with each document's score.</summary>
    public static Dictionary<string, (string Id, double Score)[]> ReadScores(InputFile file, Action<string> warn)
    {
        var run = new Dictionary<string, Dictionary<string, double>>();
        file = file.Rereadable();
        foreach (var (place, query, document, score) in IsTrec(file) ? Lines(file, warn) : RunTable.Read(file, warn))
        {
            if (!run.TryGetValue(Escape(query), out var scores))
                run[Escape(query)] = scores = [];
            if (document != "" && !scores.TryAdd(Escape(document), score))
            {
                throw place.Error($"{Place.Quote(document)} is ranked twice for the query {Place.Quote(query)}. "
                    + "Keep one of the lines.");
            }
        }
        return run.ToDictionary(query => query.Key, query => query.Value
            .OrderByDescending(hit => hit.Value)
            .ThenByDescending(hit => hit.Key, Bytewise)
            .Select(hit => (hit.Key, hit.Value))
            .ToArray());
    }

    // A query that is spelt out has spaces, so one of three cells between tabs may look like several.
    static bool IsTrec(InputFile file)
    {
        if (file.Extension is ".parquet" or ".xlsx")
            return false;
        using var input = new TextInput(file, _ => { });
        var line = input.ReadLine()?.Trim();
        while (line is "" or ['#', ..])
            line = input.ReadLine()?.Trim();
        var cells = line?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) ?? [];
        if (line is null || cells is [_, "Q0", ..])
            return true;
        return cells.Length >= 5 && Row.IsNumber(cells[4]) && line.Count('\t') != 2 && line[0] is not ('{' or '[')
            && file.Extension != ".csv";
    }

    static IEnumerable<RunHit> Lines(InputFile file, Action<string> warn)
    {
        using var input = new TextInput(file, warn);
        var reader = new CellReader(input);
        while (reader.Read(CellReader.Space) is var (place, cells))
        {
            var score = Row.Number(cells.ElementAtOrDefault(4));
            if (cells is ["#", "nothing", "for", var query])
                yield return new RunHit(place, query, Document: "", Score: 0);
            if (cells[0] == "#" || (cells[0][0] == '#' && double.IsNaN(score)))
                continue;
            if (cells.Length < 5)
                throw place.Error($"a run has 6 fields separated by spaces, and this line has {cells.Length}. {Form}");
            if (double.IsNaN(score))
                throw place.Error($"the score {Place.Quote(cells[4])} is not a number. {Form}");
            yield return new RunHit(place, cells[0], cells[2], score);
        }
    }

    static bool IsUnsafe(char c) => char.IsWhiteSpace(c) || Controls.Contains(c);
}

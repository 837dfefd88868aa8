using System.Text;

namespace RankEvolve.Data.Formats;

/// <summary>
/// Splits delimited text into cells. Unlike a strict CSV parser it keeps a quote that quotes nothing as text, because
/// raw TSV such as MS MARCO's is full of them, and taking one for an opening quote would swallow the rows after it.
/// </summary>
sealed class CellReader(TextInput input)
{
    /// <summary>As a delimiter, any run of spaces and tabs.</summary>
    public const char Space = ' ';

    readonly List<string> ahead = [];
    readonly string file = input.Place.File;
    long firstAhead = input.Place.Number;

    /// <summary>The next row that is not blank, or null at the end.</summary>
    public (Place Place, string[] Cells)? Read(char delimiter)
    {
        while (Line(0) is not null)
        {
            var (place, next) = (new Place(file, firstAhead), 0);
            var cells = Split(delimiter, ref next);
            ahead.RemoveRange(0, next);
            firstAhead += next;
            if (!IsBlank(cells))
                return (place, cells);
        }
        return null;
    }

    /// <summary>The first rows as they would be read with this delimiter, up to one that cannot be.</summary>
    public List<string[]> Preview(char delimiter, int count)
    {
        var rows = new List<string[]>();
        while (Line(0) is "")
        {
            ahead.RemoveAt(0);
            firstAhead++;
        }
        try
        {
            for (var next = 0; rows.Count < count && next < 10_000 && Line(next) is not null;)
            {
                if (Split(delimiter, ref next) is var cells && !IsBlank(cells))
                    rows.Add(cells);
            }
        }
        catch (InputException error) when (error.InnerException is FormatException)
        {
            // Reading reports it, if this is the file's delimiter.
        }
        return rows;
    }

    static bool IsBlank(string[] cells) => Array.TrueForAll(cells, string.IsNullOrWhiteSpace);

    string? Line(int offset)
    {
        while (ahead.Count <= offset && input.ReadLine() is { } line)
            ahead.Add(line);
        return offset < ahead.Count ? ahead[offset] : null;
    }

    string[] Split(char delimiter, ref int next)
    {
        var line = ahead[next++];
        if (delimiter == Space)
            return line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (!line.Contains('"'))
            return line.Split(delimiter);

        var cells = new List<string>();
        for (var at = 0; at <= ahead[next - 1].Length; at++)
            cells.Add(Quoted(delimiter, ref next, ref at) ?? Plain(ahead[next - 1], delimiter, ref at));
        return [.. cells];
    }

    static string Plain(string line, char delimiter, ref int at)
    {
        var start = at;
        at = line.IndexOf(delimiter, at) is var end and >= 0 ? end : line.Length;
        return line[start..at];
    }

    /// <summary>Reads a properly quoted cell and moves to its end. Otherwise returns null and stays.</summary>
    string? Quoted(char delimiter, ref int next, ref int at)
    {
        var (line, row) = (ahead[next - 1], next);
        var from = PastSpaces(line, at);
        if (from == line.Length || line[from++] != '"')
            return null;

        for (var text = new StringBuilder(); text.Length <= InputLimits.RecordBytes;)
        {
            var quote = line.IndexOf('"', from);
            var piece = line.AsSpan(from..(quote < 0 ? line.Length : quote));
            if (delimiter == '\t' && row > next && piece.Contains('\t'))
                return null;
            text.Append(piece);
            if (quote < 0)
            {
                if (Line(row++) is not { } more)
                    return delimiter == '\t' ? null : throw Unclosed(next);
                (line, from) = (more, 0);
                text.Append('\n');
            }
            else if (quote + 1 < line.Length && line[quote + 1] == '"')
            {
                text.Append('"');
                from = quote + 2;
            }
            else if (PastSpaces(line, quote + 1) is var end && (end == line.Length || line[end] == delimiter))
            {
                (next, at) = (row, end);
                return text.ToString();
            }
            else
            {
                return delimiter == '\t' || row == next ? null : throw Unclosed(next);
            }
        }
        throw TextInput.TooLong(new Place(file, firstAhead + next - 1));
    }

    static int PastSpaces(string line, int at) => line.Length - line.AsSpan(at).TrimStart(' ').Length;

    InputException Unclosed(int next) => new Place(file, firstAhead + next - 1).Error(
        "a quote opens here and is never closed. Close it, and write each quote inside the cell twice.",
        new FormatException());
}

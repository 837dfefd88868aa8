using System.Text;

namespace RankEvolve.Data.Formats;

/// <summary>A window of UTF-8 that slides over a text file, knows its line, and never outgrows one record.</summary>
sealed class TextInput : IDisposable
{
    readonly Stream stream;
    readonly TextDecoder decoder;
    byte[] buffer = [];
    int start, end;
    byte? newline;

    public TextInput(InputFile file, Action<string> warn)
    {
        stream = file.Open();
        decoder = new TextDecoder(stream, file.Name, warn);
        Place = new Place(file.Name, 1);
    }

    /// <summary>Where <see cref="Window"/> starts.</summary>
    public Place Place { get; private set; }

    public ReadOnlySpan<byte> Window => buffer.AsSpan(start..end);

    public static InputException TooLong(Place place) => place.Error(
        $"this record is longer than {InputLimits.RecordMegabytes} MB, which is the limit. "
        + "Look for a missing quote, bracket or closing tag, or split the document.");

    /// <summary>
    /// Widens the window, so far as the file goes on. It doubles, so that rescanning it stays linear.
    /// </summary>
    public bool Widen()
    {
        var before = end - start;
        if (before > InputLimits.RecordBytes)
            throw TooLong(Place);
        var wanted = Math.Min(2 * before, InputLimits.RecordBytes);
        while (end - start <= wanted && decoder.Next() is { IsEmpty: false } text)
            Append(text);
        newline ??= FirstLineEnding();
        return end - start > before;
    }

    public void Advance(int count)
    {
        Place = Place with { Number = Place.Number + Window[..count].Count(newline ?? (byte)'\n') };
        start += count;
    }

    /// <summary>Moves to the next byte that is not white space, and returns it, or -1 at the end.</summary>
    public int SkipSpace()
    {
        int at;
        while ((at = Window.IndexOfAnyExcept(" \t\r\n"u8)) < 0)
        {
            Advance(Window.Length);
            if (!Widen())
                return -1;
        }
        Advance(at);
        return Window[0];
    }

    public string? ReadLine()
    {
        int length;
        while ((length = Window.IndexOf(newline ?? (byte)'\n')) < 0 && Widen())
            continue;
        if (Window.IsEmpty)
            return null;

        // Files joined end to end keep the byte-order mark of each.
        var line = Encoding.UTF8.GetString((length < 0 ? Window : Window[..length]).TrimEnd((byte)'\r'));
        Advance(length < 0 ? Window.Length : length + 1);
        return line.TrimStart('\uFEFF');
    }

    public string ReadToEnd()
    {
        while (Widen())
            continue;
        return Encoding.UTF8.GetString(Window);
    }

    public void Dispose() => stream.Dispose();

    void Append(ReadOnlySpan<byte> text)
    {
        if (end + text.Length > buffer.Length)
        {
            var needed = Window.Length + text.Length;
            var target = needed > buffer.Length ? new byte[2 * needed] : buffer;
            Window.CopyTo(target);
            (buffer, start, end) = (target, 0, end - start);
        }
        text.CopyTo(buffer.AsSpan(end));
        end += text.Length;
    }

    // A lone carriage return ends lines only in a file that starts that way.
    byte? FirstLineEnding() => Window.IndexOfAny("\r\n"u8) is var at and >= 0
        ? Window[at..].TrimStart((byte)'\r') is [(byte)'\n', ..] ? (byte)'\n' : (byte)'\r'
        : null;
}

using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace RankEvolve.Data.Formats;

/// <summary>Turns a file in UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8, a chunk at a time.</summary>
sealed partial class TextDecoder(Stream stream, string name, Action<string> warn)
{
    const string WayOut = "Save the file as UTF-8.";

    // Western European text never has this many accented letters in a row; Cyrillic or CJK text soon does.
    const int LongestWesternRun = 4;

    static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    readonly byte[] chunk = new byte[1 << 16];
    Range heldBack;
    Decoder? decoder;
    bool started, seenUtf8, western;
    long line = 1;

    /// <summary>The next bytes, valid until the next call. Empty at the end of the file.</summary>
    public ReadOnlySpan<byte> Next()
    {
        var held = chunk.AsSpan(heldBack);
        held.CopyTo(chunk);
        var length = held.Length + stream.ReadAtLeast(chunk.AsSpan(held.Length), chunk.Length - held.Length, false);
        var last = length < chunk.Length;
        ReadOnlySpan<byte> bytes = chunk.AsSpan(0, length);
        if (!started)
            bytes = bytes[Detect(bytes)..];

        // A character may straddle two chunks.
        var lead = decoder is null && !last ? bytes[^3..].LastIndexOfAnyInRange((byte)0xC0, (byte)0xFF) : -1;
        var keep = lead < 0 ? 0 : 3 - lead;
        heldBack = (length - keep)..length;
        var text = decoder is null ? FromBytes(bytes[..^keep]) : FromMarked(bytes, last);

        // A stray NUL in a cell parts words as a space does. Binary files start with many.
        if (!started && text[..Math.Min(text.Length, 512)] is var start && start.Contains((byte)0)
            && (start.Count((byte)0) > 8 || start.IndexOfAnyInRange((byte)1, (byte)8) >= 0))
        {
            throw new InputException($"{name} is not a text file. Export it as CSV, JSON Lines or Parquet.");
        }
        started = true;
        line += text.Count((byte)'\n');
        return text;
    }

    /// <summary>Takes any encoding that the file marks, and returns the length of its byte-order mark.</summary>
    int Detect(ReadOnlySpan<byte> start)
    {
        (Encoding? encoding, var mark) = start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0, ..] => (new UTF32Encoding(false, false, true), 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(true, false, true), 4),
            [0xFF, 0xFE, ..] => (new UnicodeEncoding(false, false, true), 2),
            [0xFE, 0xFF, ..] => (new UnicodeEncoding(true, false, true), 2),
            [> 0, 0, > 0, 0, ..] => (new UnicodeEncoding(false, false, true), 0),
            [0, > 0, 0, > 0, ..] => (new UnicodeEncoding(true, false, true), 0),
            _ => (Declared(start), 0),
        };
        decoder = encoding?.GetDecoder();
        seenUtf8 = mark == 3;
        return mark;
    }

    /// <summary>The code page that an XML declaration names.</summary>
    static Encoding? Declared(ReadOnlySpan<byte> start) =>
        Declaration().Match(Encoding.Latin1.GetString(start[..Math.Min(start.Length, 100)])) is { Success: true } found
            ? CodePagesEncodingProvider.Instance.GetEncoding(found.Groups[1].Value)
            : null;

    [GeneratedRegex("""^<\?xml[^>]*encoding=["']([\w-]+)""")]
    private static partial Regex Declaration();

    byte[] FromMarked(ReadOnlySpan<byte> bytes, bool last)
    {
        var chars = new char[bytes.Length + 4];
        try
        {
            return Encoding.UTF8.GetBytes(chars, 0, decoder!.GetChars(bytes, chars, last));
        }
        catch (DecoderFallbackException error)
        {
            throw At(bytes, Math.Clamp(error.Index, 0, bytes.Length))
                .Error($"this UTF-16 or UTF-32 text is damaged or cut short. {WayOut}", error);
        }
    }

    ReadOnlySpan<byte> FromBytes(ReadOnlySpan<byte> bytes)
    {
        if (Ascii.IsValid(bytes))
            return bytes;
        if (!western && Utf8.IsValid(bytes))
        {
            seenUtf8 = true;
            return bytes;
        }
        CheckWestern(bytes);
        return Encoding.UTF8.GetBytes(Western.GetString(bytes));
    }

    void CheckWestern(ReadOnlySpan<byte> bytes)
    {
        int valid = 0, invalid = 0, firstInvalid = 0;
        foreach (var range in RunsBeyondAscii(bytes))
        {
            if (Utf8.IsValid(bytes[range]))
                valid++;
            else if (invalid++ == 0)
                firstInvalid = range.Start.Value;
            if (!Utf8.IsValid(bytes[range]) && bytes[range].Length > LongestWesternRun)
                throw At(bytes, range.Start.Value).Error($"this text is neither UTF-8 nor Windows-1252. {WayOut}");
        }
        if (seenUtf8 || (valid >= invalid && (!western || valid > 1)))
            throw At(bytes, firstInvalid).Error($"the file mixes UTF-8 with another encoding. {WayOut}");
        if (!western)
            warn($"{At(bytes, firstInvalid)}: not UTF-8, so read as Windows-1252. If that is wrong, save it as UTF-8.");
        western = true;
    }

    static List<Range> RunsBeyondAscii(ReadOnlySpan<byte> bytes)
    {
        var runs = new List<Range>();
        for (var at = 0; at < bytes.Length; at++)
        {
            var start = at;
            while (at < bytes.Length && bytes[at] >= 0x80)
                at++;
            if (at > start)
                runs.Add(start..at);
        }
        return runs;
    }

    Place At(ReadOnlySpan<byte> bytes, int offset) => new(name, line + bytes[..offset].Count((byte)'\n'));
}

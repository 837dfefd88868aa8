using System.Text;

namespace RankEvolve.Data.Formats;

/// <summary>A file's decoded text for a parser that pulls it, held to the limit on one record.</summary>
sealed class RecordTextReader(TextInput input) : TextReader
{
    readonly Decoder decoder = Encoding.UTF8.GetDecoder();
    readonly char[] decoded = new char[4096];
    int start, end;
    long sinceRecord;

    public void StartRecord() => sinceRecord = 0;

    public override int Read(char[] buffer, int index, int count)
    {
        while (start == end && (!input.Window.IsEmpty || input.Widen()))
        {
            decoder.Convert(input.Window, decoded, flush: false, out var bytes, out end, out _);
            start = 0;
            input.Advance(bytes);
            if ((sinceRecord += bytes) > InputLimits.RecordBytes)
                throw TextInput.TooLong(input.Place);
        }
        count = Math.Min(count, end - start);
        Array.Copy(decoded, start, buffer, index, count);
        start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        input.Dispose();
        base.Dispose(disposing);
    }
}

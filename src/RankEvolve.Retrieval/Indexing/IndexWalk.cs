namespace RankEvolve;

/// <summary>
/// The check of an index that has no <see cref="IndexSeal"/>. It follows every number that points somewhere, so that
/// damage shows on opening and not in the midst of a ranker. Damage that leaves the parts consistent passes.
/// </summary>
static class IndexWalk
{
    public static bool IsSound(IndexData data)
    {
        try
        {
            return Array.TrueForAll([data.Ids, data.Forms, data.Vocabulary], IsSound)
                && data.TiePlaces.Length == data.Ids.Count
                && AreBelow(data.TiePlaces.Span, data.Ids.Count)
                && IsSound(data.Surface, data.Ids.Count, data.Forms.Count)
                && (data.FormWords is null || IsSound(data.FormWords, data.Forms.Count, data.Vocabulary.Count))
                && IsSound(data.Words, data.Ids.Count, data.Vocabulary.Count)
                && IsSound(data.Fields, data.Words)
                && (data.SurfaceFields is null || IsSound(data.SurfaceFields, data.Surface))
                && data.Attributes.All(column => column.Values.Length == data.Ids.Count)
                && HasSoundPostings(data);
        }
        catch (Exception error) when (error is IndexOutOfRangeException or ArgumentOutOfRangeException)
        {
            return false;
        }
    }

    static bool IsSound(StringTable table) =>
        table.Starts.Length == table.Count + 1 && Ascend(table.Starts.Span, table.Chars.Length);

    static bool IsSound(TokenRows rows, int count, int terms) =>
        rows.Count == count
        && Ascend(rows.Starts.Span, Array.MaxLength)
        && Enumerable.Range(0, count).All(row => AreBelow(rows[row], terms));

    static bool IsSound(FieldLayout fields, TokenRows rows) =>
        rows.Lengths().Index().All(doc => Ascend(fields[doc.Index], doc.Item));

    static bool HasSoundPostings(IndexData data)
    {
        if (!Ascend(data.Postings.Starts.Span, data.Words.TokenCount))
            return false;

        long occurrences = 0;
        for (var term = 0; term < data.Vocabulary.Count; term++)
        {
            var postings = data.Postings[term];
            if (!Ascend(postings.Docs.Span, data.Ids.Count - 1) || postings.Tfs.Span.Contains((ushort)0))
                return false;
            occurrences += postings.Cf;
        }
        return occurrences == data.Words.TokenCount;
    }

    static bool AreBelow(ReadOnlySpan<int> numbers, int limit) => !numbers.ContainsAnyExceptInRange(0, limit - 1);

    static bool Ascend(ReadOnlySpan<int> numbers, int greatest)
    {
        var last = 0;
        foreach (var number in numbers)
        {
            if (number < last)
                return false;
            last = number;
        }
        return last <= greatest;
    }
}

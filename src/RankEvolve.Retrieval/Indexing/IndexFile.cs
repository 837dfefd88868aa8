namespace RankEvolve;

/// <summary>
/// The saved form of an index: the arrays of an <see cref="ArrayWriter"/>. The first is the signature and the second
/// the format version; the signature also closes them. An <see cref="IndexSeal"/> follows, except in the files of early
/// releases.
/// </summary>
static class IndexFile
{
    public const int Version = 2;

    public static ReadOnlySpan<byte> Signature => "RankEvolve index"u8;

    /// <summary>Writes an index that was built, not opened, to an empty file that can be read too.</summary>
    public static void Write(IndexData data, FileStream output)
    {
        var file = new ArrayWriter(output);
        file.Array(Signature);
        file.Array([Version]);
        file.Array(data.Analyzer.StoredName.AsSpan());
        file.Table(data.Ids);
        file.Array(data.TiePlaces.Span);
        file.Table(data.Forms);
        file.Table(data.Vocabulary);

        file.Array(data.Surface.Starts.Span);
        file.Bits(writer => PackedTokens.Write(data.Surface, data.Forms.Count, writer));
        file.Rows(data.FormWords!);
        file.Array(data.Words.Starts.Span);

        long[] offsets = [];
        file.Array(data.Postings.Starts.Span);
        file.Array(data.Postings.Cfs.Span);
        file.Bits(writer => offsets = PackedPostings.Write(data.Postings, writer));
        file.Array<long>(offsets);

        var named = data.Fields.AreNamed ? data.Fields.Names : [];
        file.Array([named.Length]);
        foreach (var name in named)
            file.Array(name.AsSpan());
        file.Array(data.Fields.Starts.Span);
        file.Array(data.SurfaceFields!.Starts.Span);
        file.Array([data.Attributes.Length]);
        foreach (var (name, values) in data.Attributes)
        {
            file.Array(name.AsSpan());
            file.Array(values.Span);
        }

        file.Array([data.RepeatedIds]);
        file.Array(data.FirstRepeatedId.AsSpan());
        file.Array(Signature);
        IndexSeal.Append(output);
    }
}

using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>Reads every version of <see cref="IndexFile"/>, without copying its arrays.</summary>
sealed class IndexReader(MappedFile file) : ArrayReader(file)
{
    /// <exception cref="InvalidDataException">With a reason that completes "cannot be opened: ".</exception>
    public IndexData Read()
    {
        var signature = IndexFile.Signature;
        if (File.Length < 24 || !File.Slice<byte>(8, signature.Length).Span.SequenceEqual(signature))
            throw new InvalidDataException("it is not a RankEvolve index");
        Array<byte>();
        var data = Number() switch
        {
            1 => ReadVersion1(),
            2 => ReadVersion2(),
            var version => throw new InvalidDataException(
                $"it has format version {version}, and this release reads up to version {IndexFile.Version}"),
        };
        data = data with { RepeatedIds = Number(), FirstRepeatedId = Text() is { Length: > 0 } id ? id : null };
        return Array<byte>().Span.SequenceEqual(signature) ? data : throw Damaged();
    }

    static InvalidDataException Damaged() => new("it is damaged");

    IndexData ReadVersion1() => new(
        NamedAnalyzer(), Table(), Array<int>(), Table(), Rows(), Table(), Rows(),
        new FieldLayout(FieldLayout.PlainNames, AreNamed: false, Array<int>()),
        Postings());

    IndexData ReadVersion2()
    {
        var (analyzer, ids, ties, forms, vocabulary) = (NamedAnalyzer(), Table(), Array<int>(), Table(), Table());
        var surface = new PackedTokens(Starts(ids.Count), Array<ulong>(), forms.Count);
        var formWords = new TokenStream(Starts(forms.Count), Array<int>());
        var words = new PackedTokens(Starts(ids.Count), surface, formWords);
        var postings = new PackedPostings(Starts(vocabulary.Count), Array<int>(), Array<ulong>(), Array<long>());
        var names = Several(Text);
        var fields = new FieldLayout(names.IsEmpty ? FieldLayout.PlainNames : names, !names.IsEmpty, Array<int>());
        var surfaceFields = fields with { Starts = Array<int>() };
        return new IndexData(analyzer, ids, ties, forms, surface, vocabulary, words, fields, postings)
        {
            SurfaceFields = surfaceFields,
            Attributes = Several(() => new AttributeColumn(Text(), Array<double>())),
        };
    }

    Analyzer NamedAnalyzer()
    {
        try
        {
            return Analyzer.Named(Text());
        }
        catch (ArgumentException)
        {
            throw new InvalidDataException("it names an analyzer that this release lacks");
        }
    }

    ImmutableArray<T> Several<T>(Func<T> read)
    {
        var items = new List<T>();
        for (var left = Number(); left > 0; left--)
            items.Add(read());
        return [.. items];
    }

    ReadOnlyMemory<int> Starts(int rows) =>
        Array<int>() is var starts && starts.Length == rows + 1 ? starts : throw Damaged();

    string Text() => Array<char>().ToString();

    int Number() => Array<int>().Span is [var number] ? number : throw Damaged();
}

using System.Net;
using System.Text;
using System.Text.Json;
using CsCheck;
using RankEvolve.Evaluation;

namespace RankEvolve.Tests.Formats;

public sealed class RoundTripTests
{
    static readonly string[] Pieces =
    [
        "cat", "Größe", "東京", "😀", "007", "#", ",", ";", "\"", "\"\"", "'", " ", "\n", "\n\n", "|", "<b>", "&amp;",
        "\\", "{",
    ];

    static readonly Gen<string> Text = Joined(0, 8, Pieces);

    static readonly Gen<Document[]> Corpora = Gen.Select(Text, Text, Text).Array[1, 30].Select(rows =>
        rows.Select((row, i) => new Document($"{row.Item1.Replace("\n", "")}0{i}", row.Item2, row.Item3)).ToArray());

    static readonly Encoding[] Encodings =
        [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32];

    public static TheoryData<string> Names { get; } =
        ["c.jsonl", "c.json", "c.csv", "de.csv", "c.tsv", "c.trec", "c.parquet", "c.csv.gz", "c.parquet.gz", "c.zip"];

    [Theory]
    [MemberData(nameof(Names))]
    public void Documents_read_back_as_written(string name)
    {
        var random = new PCG(1, 42);
        for (var i = 0; i < 100; i++)
        {
            var documents = Corpora.Generate(random, null, out _);
            var bytes = Write(name, documents, Encodings[i % Encodings.Length], crlf: i % 2 == 0);

            Assert.Equal(documents, new Reading().Documents(name, bytes));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Damaged_input_is_read_or_refused_by_name(string name)
    {
        var (random, refused) = (new PCG(2, 42), 0);
        for (var i = 0; i < 200; i++)
        {
            var bytes = Write(name, Corpora.Generate(random, null, out _), Encodings[i % 3], crlf: false);
            var at = (int)random.Next((uint)bytes.Length);
            bytes[at] = (byte)random.Next(256);
            bytes = i % 4 == 0 ? bytes[..at] : bytes;

            Action[] readers = [() => new Reading().Documents(name, bytes), () => new Reading().Judgments(name, bytes)];
            foreach (var error in readers.Select(Record.Exception).OfType<Exception>())
            {
                Assert.True(error is InputException && error.Message.Contains(name), error.ToString());
                refused++;
            }
        }
        Assert.NotEqual(0, refused);
    }

    [Theory]
    [InlineData("", "{0} 0 {1} {2}")]
    [InlineData("query-id\tcorpus-id\tscore\n", "{0}\t{1}\t{2}")]
    [InlineData("Relevance;Doc ID;Query ID\n", "{2};\"{1}\";\"{0}\"")]
    [InlineData("", "{{\"qid\": \"{0}\", \"docno\": \"{1}\", \"label\": {2}}}")]
    public void Judgments_read_back_as_written(string header, string row)
    {
        var id = Joined(1, 4, ["é", "#", ",", "0", "a", "-"]);
        var rows = Gen.Select(id, id, Gen.Int[-2, 8]).Array[1, 30];
        var random = new PCG(3, 42);
        for (var i = 0; i < 100; i++)
        {
            var judgments = rows
                .Generate(random, null, out _)
                .Select((j, n) => ($"{j.Item1}{n}", j.Item2, j.Item3 / 2.0))
                .ToList();
            var lines = judgments.Select(j => string.Format(null, row, j.Item1, j.Item2, j.Item3));

            Assert.Equal(judgments, new Reading().Judgments("qrels", header + string.Join('\n', lines)));
        }
    }

    [Fact]
    public void Characters_that_straddle_the_read_buffer_survive()
    {
        var documents = Enumerable.Range(0, 5)
            .Select(i => new Document($"{i}", string.Concat(Enumerable.Repeat("é東😀", 30_000))))
            .ToArray();

        foreach (var encoding in Encodings)
            Assert.Equal(documents, new Reading().Documents("c.csv", Write("c.csv", documents, encoding, false)));
    }

    static Gen<string> Joined(int fewest, int most, string[] pieces) =>
        Gen.Int[0, pieces.Length - 1].Array[fewest, most]
            .Select(picks => string.Concat(picks.Select(i => pieces[i])).Trim());

    static byte[] Write(string name, Document[] documents, Encoding encoding, bool crlf) => name switch
    {
        "c.jsonl" =>
            Saved(string.Join('\n', documents.Select(document => JsonSerializer.Serialize(document))), encoding, crlf),
        "c.json" => Saved(JsonSerializer.SerializeToNode(documents).ToString(), encoding, crlf),
        "c.csv" => Saved(Delimited(documents, ','), encoding, crlf),
        "de.csv" => Saved(Delimited(documents, ';'), encoding, crlf),
        "c.tsv" => Saved(Delimited(documents, '\t'), encoding, crlf),
        "c.trec" => Saved(string.Concat(documents.Select(Sgml)), encoding, crlf),
        "c.parquet" => Packing.Parquet(documents, rowGroupSize: 7),
        "c.zip" => Packing.Zip(("folder/c.jsonl", Write("c.jsonl", documents, encoding, crlf))),
        _ => Packing.Gzip(Write(name[..^3], documents, encoding, crlf)),
    };

    static byte[] Saved(string text, Encoding encoding, bool crlf) =>
        [.. encoding.Preamble, .. encoding.GetBytes(crlf ? text.Replace("\n", "\r\n") : text)];

    // RFC 4180, as spreadsheets write it.
    static string Delimited(Document[] documents, char delimiter) => string.Concat(documents
        .Prepend(new Document("ID", "Text", "Title"))
        .Select(document => new[] { document.Id, document.Title, document.Text })
        .Select(cells => cells.Select(cell =>
            cell.IndexOfAny([delimiter, '"', '\n']) < 0 ? cell : $"\"{cell.Replace("\"", "\"\"")}\""))
        .Select(cells => string.Join(delimiter, cells) + "\n"));

    static string Sgml(Document document) => $"<DOC>\n<DOCNO> {WebUtility.HtmlEncode(document.Id)} </DOCNO>\n"
        + $"<HEADLINE>{WebUtility.HtmlEncode(document.Title)}</HEADLINE>\n"
        + $"<TEXT>\n{WebUtility.HtmlEncode(document.Text)}\n</TEXT>\n</DOC>\n";
}

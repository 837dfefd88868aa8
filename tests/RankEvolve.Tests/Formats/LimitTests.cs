using System.IO.Compression;
using System.Text;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;

namespace RankEvolve.Tests.Formats;

public sealed class LimitTests
{
    readonly Reading read = new();

    [Theory]
    [InlineData("<!ENTITY a \"secret\">")]
    [InlineData("<!ENTITY a SYSTEM \"{0}\">")]
    public void Xml_expands_no_entity(string declaration)
    {
        using var folder = new TempFolder();
        var entity = declaration.Replace("{0}", folder.Write("other.txt", "secret"));
        var xml = $"<!DOCTYPE all [{entity}]>\n<all><item><id>1</id><text>&a;</text></item></all>";

        var error = Assert.Throws<InputException>(() => read.Documents("c.xml", xml));

        Assert.StartsWith("c.xml, line 2: this is not well-formed XML", error.Message);
    }

    [Fact]
    public void Xml_nests_no_deeper_than_json() => Assert.Contains(
        "more than 64 deep",
        Assert.Throws<InputException>(() => read.Documents("c.xml", string.Concat(Enumerable.Repeat("<a>", 100_000))))
            .Message);

    [Fact]
    public void A_workbook_is_held_to_the_limits_of_an_archive()
    {
        using var stream = new MemoryStream();
        stream.Write(File.ReadAllBytes(Path.Combine(InputCases.Root, "xlsx-judgments", "data", "judgments.xlsx")));
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Update, leaveOpen: true))
        {
            using var part = zip.CreateEntry("xl/media/blank.bin").Open();
            part.Write(new byte[100 << 20]);
        }

        var error = Assert.Throws<InputException>(() => read.Judgments("j.xlsx", stream.ToArray()));

        Assert.Contains("j.xlsx expands to more than 200 times", error.Message);
    }

    [Theory]
    [InlineData("c.xml", "<add>", "<doc><field name='id'>{0}</field><field name='text'>a mug</field></doc>")]
    [InlineData("c.ndjson", "", "{{\"index\": {{\"_id\": {0}}}}}\n{{\"text\": \"a mug\"}}\n")]
    [InlineData("c.all", "", ".I {0}\n.W\na mug\n")]
    public void The_first_documents_come_before_the_file_is_read_through(string name, string start, string record)
    {
        var records = Enumerable.Range(1, 100_000).Select(id => string.Format(null, record, id));
        var bytes = Encoding.UTF8.GetBytes(start + string.Concat(records));
        var corpus = CorpusSource.OfFile(Reading.File(name, bytes), new DocumentOptions(), Assert.Fail);

        Assert.Equal(["1", "2", "3"], corpus.Read().Take(3).Select(document => document.Id));
        Assert.InRange(corpus.Files!.Share, double.Epsilon, 0.2);
    }
}

using System.Text;
using RankEvolve.Evaluation;

namespace RankEvolve.Tests.Formats;

public sealed class UntidyFileTests
{
    readonly Reading read = new();

    [Theory]
    [InlineData("query_id,doc_id,relevance\nq1,007,1\nq2,d2,0\n")]
    [InlineData("\uFEFFQuery ID ; Doc ID ; Grade\r\n q1 ; 007 ; 1,0\r\n;;\r\n\r\nq2;d2;0.0")]
    [InlineData("sep=;\nJudgments, March\n\nqid;docno;label\nq1;007;1\nq2;d2;0\n")]
    [InlineData("qid,docid,rel\rq1,007,1\rq2,d2,0\r")]
    [InlineData("qid,docid,rel\r\r\nq1,007,TRUE\r\r\nq2,d2,FALSE\r\r\n")]
    [InlineData(",qid,docid,rel,,\n0,q1,007,1,,\n1,q2,d2,0,,\n")]
    [InlineData("qid,docid,rel\nq1,007,1\n\uFEFFqid,docid,rel\nq2,d2,0\n")]
    [InlineData("q1,007,1\nq2,d2,0\n")]
    [InlineData("q1  Q0\t007 1 \nq2 Q0 d2 0\n")]
    [InlineData("q1\t0\t007\t1\nq2\t0\td2\t0\n")]
    [InlineData("{\"q1\": {\"007\": 1}, \"q2\": {\"d2\": 0}}")]
    [InlineData("""{"n":2,"rows":[{"qid":"q1","doc":"007","rel":1.0},{"doc":"d2","qid":"q2","rel":"0"}]}""")]
    public void Judgments_saved_in_any_usual_way_read_like_clean_ones(string text)
    {
        Assert.Equal([("q1", "007", 1), ("q2", "d2", 0)], read.Judgments("qrels", text));
        Assert.Empty(read.Warnings);
    }

    [Theory]
    [InlineData("qid,docid,rel\nq1,d1,1\n\nq1,d2,high\n", "qrels, line 4: relevance \"high\" is not a number")]
    [InlineData("qid;docid;rel\nq1;d1;1,000\n", "line 2: relevance \"1,000\"")]
    [InlineData("qid,docid,rel\nq1,d1,\n", "line 2: the grade is missing")]
    [InlineData("qid,docid,rel\nq1,,1\n", "line 2: the document id is missing")]
    [InlineData("qid,docid,rel\nq1,d1\n", "line 2: this row has 2 cells where 3 were expected")]
    [InlineData("qid,docid,rel\nq1,d,1,1\n", "line 2: this row has 4 cells")]
    [InlineData(
        "qid,artikel,rel\nq1,d1,1\n", "line 1: none of \"qid\", \"artikel\", \"rel\" is a usual name for the document")]
    [InlineData("qid,docid,rel,Rel\nq1,d1,1,0\n", "two columns are called \"rel\"")]
    [InlineData("qid,docid,rel\nq1,\"d1,1\nq2,d2,1\n", "line 2: a quote opens here")]
    [InlineData("{\"qid\":1,\"doc\":1,\"rel\":1}\n{\"qid\":1,\"doc\":2}", "line 2: the grade is missing")]
    [InlineData("{\"qid\":1,\"doc\":1}\n{\"qid\":1,\n", "line 2: the record that starts here is not valid JSON")]
    [InlineData("[{\"qid\":1,\"doc\":1},\n", "the array is never closed")]
    [InlineData("", "holds no judgments")]
    public void What_is_ambiguous_is_refused_with_its_place_and_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => read.Judgments("qrels", text)).Message);

    [Fact]
    public void The_last_of_a_repeated_judgment_counts_and_is_reported()
    {
        Assert.Equal([("q1", "d1", 2)], read.Judgments("qrels", "q1 0 d1 1\nq1 0 d1 1\nq1 0 d1 2\n"));
        Assert.StartsWith(
            "qrels, line 3: a repeated judgment (2 in all, 1 with another grade)", Assert.Single(read.Warnings));
    }

    [Fact]
    public void An_unrecognised_grade_column_is_found_by_its_values_with_a_warning()
    {
        Assert.Equal([("q1", "d1", 0)], read.Judgments("qrels", "qid,docid,Bewertung\nq1,d1,0\n"));
        Assert.Contains("\"Bewertung\" is taken for the grade", Assert.Single(read.Warnings));
    }

    [Fact]
    public void Windows_1252_is_read_with_a_warning()
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1252).GetBytes("id,text\n1,café „groß“ 5 €\n");

        Assert.Equal([new Document("1", "café „groß“ 5 €")], read.Documents("c.csv", bytes));
        Assert.StartsWith("c.csv, line 2: not UTF-8, so read as Windows-1252", Assert.Single(read.Warnings));
    }

    [Fact]
    public void Other_code_pages_and_mixed_encodings_are_refused_not_garbled()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes("id,text\n1,привет\n");
        byte[] mixed = [.. "id,text\n1,café\n2,caf"u8, 0xE9];

        Assert.Contains("line 2: this text is neither", Refusal("c.csv", cyrillic));
        Assert.Contains("line 3: the file mixes", Refusal("c.csv", mixed));
    }

    [Fact]
    public void An_encoding_that_xml_declares_is_honoured()
    {
        var xml = "<?xml version='1.0' encoding='windows-1251'?><doc><docno>1</docno><![CDATA[привет]]></doc>";

        var documents = read.Documents("c.xml", CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes(xml));

        Assert.Equal([new Document("1", "привет")], documents);
    }

    [Fact]
    public void Stray_quotes_in_raw_tsv_are_text()
    {
        var documents = read.Documents(
            "collection.tsv", "0\t\"Open, but never closed\n1\ta 5\" disk\n2\t\"A\" is first\n3\tends\"\n");

        Assert.Equal(
            ["\"Open, but never closed", "a 5\" disk", "\"A\" is first", "ends\""], documents.Select(d => d.Text));
    }

    [Fact]
    public void Column_names_inside_a_row_of_tsv_are_not_a_header() =>
        Assert.Equal(["a", "b"], read.Documents("c.tsv", "a\tselect x, id, text, y\nb\tmore\n").Select(d => d.Id));

    [Fact]
    public void Json_numbers_nulls_and_broken_surrogates_become_plain_text()
    {
        var documents = read.Documents("c.jsonl", """
            {"_id": 7, "title": null, "text": "cut \ud83d", "metadata": {"a": 1}}
            {"_id": 8.0, "text": ["two", "parts"]}
            """);

        Assert.Equal([new Document("7", "cut \uFFFD"), new Document("8", "two parts")], documents);
    }

    [Theory]
    [InlineData("sku", "Blurb + notes", "SKU,blurb,notes\na1,red,wool\n")]
    [InlineData("3", "1+2", "red,wool,a1,x\n")]
    public void Columns_can_be_named_numbered_and_joined(string id, string text, string file)
    {
        (read.Columns["id"], read.Columns["text"]) = (id, text);

        Assert.Equal([new Document("a1", "red wool")], read.Documents("c.csv", file));
    }

    [Theory]
    [InlineData("<top>\n<num> Number: 051\n<title> Topic: Airbus subsidies\n\n<desc> Description:\nMore.\n</top>\n")]
    [InlineData(
        "<?xml version=\"1.0\"?>\n<topics><topic number=\"51\"><query>Airbus subsidies</query></topic></topics>")]
    [InlineData("{\"51\": \"Airbus subsidies\"}")]
    [InlineData("51\tAirbus subsidies\r\n")]
    public void Topics_are_read_in_each_usual_form(string text) =>
        Assert.Equal([("51", "Airbus subsidies")], read.Topics("topics.txt", text));

    [Fact]
    public void A_trec_document_that_is_not_closed_is_refused() =>
        Assert.Contains(
            "line 1: this <DOC>", Refusal("c.trec", [.. "<DOC>\n<DOCNO>1</DOCNO>\n<DOC>\n<DOCNO>2</DOCNO></DOC>"u8]));

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        var blank = new byte[80 << 20];
        Array.Fill(blank, (byte)' ');
        var nested = $"{{\"id\": 1, \"text\": {new string('[', 100)}";

        Assert.Contains("line 2: this record is longer than 64 MB", Refusal("c.tsv", [.. "1\ta\n2\t"u8, .. blank]));
        Assert.Contains("depth of 64", Refusal("c.jsonl", Encoding.UTF8.GetBytes(nested)));
        Assert.Contains(
            "expands to more than 200 times", Refusal("c.zip", Packing.Zip(("c.jsonl", [.. blank, .. blank]))));
        Assert.Contains("expands to more than 200 times", Refusal("c.jsonl.gz", Packing.Gzip([.. blank, .. blank])));
        Assert.Contains(
            "nest at most", Refusal("c.zip", Packing.Zip(("inner.zip", Packing.Zip(("c.csv", "id,text"))))));
    }

    string Refusal(string name, byte[] bytes) =>
        Assert.Throws<InputException>(() => read.Documents(name, bytes)).Message;
}

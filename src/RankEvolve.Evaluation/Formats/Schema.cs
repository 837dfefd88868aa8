namespace RankEvolve.Evaluation.Formats;

/// <summary>A part that a column can play, and the names that it usually goes by, the likeliest first.</summary>
sealed record Role(string Name, string UsualNames)
{
    public string[] Names { get; } = UsualNames.Split(' ');
}

/// <summary>What one kind of file holds.</summary>
/// <param name="Kind">The configuration's key for such a file.</param>
/// <param name="Roles">The cells of a <see cref="Row"/>, in order.</param>
/// <param name="Required">Groups of roles, as in "text|title", of each of which a file must have one.</param>
/// <param name="Headerless">The column orders that a file without a header may have; "-" is unused.</param>
sealed record Schema(string Kind, Role[] Roles, string[] Required, string[] Headerless)
{
    const string DocumentIds = "docid documentid corpusid docno passageid pid did articleid productid itemid";
    const string QueryIds = "queryid qid topicid questionid queryno topicno num number";

    public static Schema Documents { get; } = new(
        "documents",
        [
            new("id", $"id {DocumentIds} uid key sku url path filename"),
            new("title", "title headline heading subject name"),
            new("text", "text contents content body fulltext passage document doc abstract description answer summary"),
        ],
        ["id", "text|title"],
        ["id text", "id title text"]);

    public static Schema Queries { get; } = new(
        "queries",
        [
            new("id", $"{QueryIds} id topic"),
            new("text", "text query querytext question title description desc content"),
            new("relevant", "goldids relevantids relevantdocs"),
            new("excluded", "excludedids"),
        ],
        ["id", "text"],
        ["id text"]);

    public static Schema Judgments { get; } = new(
        "judgments",
        [
            new("query", $"{QueryIds} topic"),
            new("document", $"{DocumentIds} document doc id sku url path filename file"),
            new("grade", "relevance grade rel score label rating judgment judgement relevant isrelevant"),
            new("text", "querytext query question searchterm"),
        ],
        ["query|text", "document"],
        ["query document", "query document grade", "query - document grade"]);

    /// <summary>"Doc ID", "doc_id" and "docId" are one name.</summary>
    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public int IndexOf(string role) => Array.FindIndex(Roles, known => known.Name == role);
}

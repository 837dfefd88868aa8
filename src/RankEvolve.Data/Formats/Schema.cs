namespace RankEvolve.Data.Formats;

enum FileKind
{
    Documents,
    Queries,
    Judgments,
}

/// <summary>A part that a column can play.</summary>
/// <param name="Name">The configuration's key for it.</param>
/// <param name="UsualNames">The names that it goes by, the likeliest first.</param>
/// <param name="HintNames">Names that count only where the values agree.</param>
sealed record Role(string Name, string UsualNames, string HintNames = "")
{
    public string[] Usual { get; } = UsualNames.Split(' ');

    public string[] Names { get; } = $"{UsualNames} {HintNames}".Trim().Split(' ');
}

/// <summary>What one kind of file holds.</summary>
/// <param name="Kind">The kind.</param>
/// <param name="Roles">What its columns can be.</param>
/// <param name="Required">Groups of roles, as in "text|title", of each of which a typical file has one.</param>
/// <param name="ListNames">What a sheet, or a member of a JSON object, that holds such records is called.</param>
sealed record Schema(FileKind Kind, Role[] Roles, string[] Required, string ListNames)
{
    /// <summary>In a configuration, says that no column has the role.</summary>
    public const string NoColumn = "none";

    const string DocumentIds = "docid documentid corpusid docno passageid pid did articleid productid itemid";
    const string MoreDocumentIds = "productuid asin objectid chunkid nodeid movieid pageid uri";
    const string QueryIds = "queryid qid topicid questionid queryno topicno num number";
    const string MoreQueryTexts = "userquery searchquery querystring searchtext searchphrase searchterms userinput "
        + "search keyword keywords q term";
    const string MoreLists = "relevantdocuments relevantdocids relevantdocumentids expectedids expecteddocids "
        + "expecteddocs positiveids golddocids docids documentids productids sourceids chunkids "
        + "relevantchunkids expectedresults clickedids clickeddocs clickeddocids";

    public static Schema Documents { get; } = new(
        FileKind.Documents,
        [
            new("id", $"id {DocumentIds} uid key sku url path filename", $"{MoreDocumentIds} uuid guid slug index"),
            new(
                "title",
                "title headline heading subject name",
                "producttitle productname itemtitle itemname doctitle documenttitle pagetitle articletitle "
                + "movietitle displayname titel titre titulo question"),
            new(
                "text",
                "text contents content body fulltext passage document doc abstract description answer summary",
                "productdescription longdescription overview plot synopsis pagecontent context"),
        ],
        ["id", "text|title"],
        "documents docs corpus passages products articles pages");

    public static Schema Queries { get; } = new(
        FileKind.Queries,
        [
            new("id", $"{QueryIds} id topic"),
            new("text", "text query querytext question title description desc content", $"searchterm {MoreQueryTexts}"),
            new("relevant", "goldids relevantids relevantdocs", MoreLists),
            new("excluded", "excludedids"),
        ],
        ["id", "text"],
        "queries topics questions querysetqueries");

    public static Schema Judgments { get; } = new(
        FileKind.Judgments,
        [
            new("query", $"{QueryIds} topic"),
            new(
                "document",
                $"{DocumentIds} document doc id sku url path filename file",
                $"{MoreDocumentIds} posid expected goldids relevantids relevantdocs {MoreLists}"),
            new(
                "grade",
                "relevance grade rel score label rating judgment judgement relevant isrelevant",
                "gain escilabel ratings grades"),
            new("text", "querytext query question searchterm", MoreQueryTexts),
            new("rater", "rater raterid judge judgeid annotator annotatorid assessor assessorid worker workerid "
                + "reviewer user userid username useremail"),
            new("clicks", "clicks clickcount numclicks nclicks totalclicks clicked click isclicked"),
            new("impressions", "impressions impressioncount numimpressions totalimpressions views shown"),
        ],
        ["query|text", "document"],
        "judgments judgements qrels relevantdocs relevantdocuments ratings labels relevance judgmentratings");

    /// <summary>The columns that the user named, by role.</summary>
    public IReadOnlyDictionary<string, string> Named { get; private init; } = new Dictionary<string, string>();

    /// <summary>The configuration's key for such a file.</summary>
    public string Name => Kind.ToString().ToLowerInvariant();

    /// <summary>Whether the user named columns by position, as for a file with no header.</summary>
    public bool IsByNumber =>
        Named.Count > 0 && Named.Values.All(name => name == NoColumn || !name.Any(char.IsLetter));

    public Role this[string role] => Roles.First(known => known.Name == role);

    /// <summary>"Doc ID", "doc_id" and "docId" are one name.</summary>
    public static string Key(string name) =>
        string.Concat(UnicodeText.Composed(name).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The key of a dotted name's last part.</summary>
    public static string LeafKey(string name) => Key(name[(name.TrimEnd('.').LastIndexOf('.') + 1)..]);

    public Schema With(IReadOnlyDictionary<string, string>? named) =>
        named?.Keys.FirstOrDefault(role => !Roles.Any(known => known.Name == role)) is { } unknown
            ? throw new InputException(
                $"\"{unknown}\" is not a column of {Name}. Use {string.Join(", ", Roles.Select(role => role.Name))}.")
            : this with { Named = named ?? Named };

    public bool IsListName(string name) => ListNames.Split(' ').Contains(Key(name));

    public bool Knows(string name) => Key(name) is var key
        && (Roles.Any(role => role.Names.Contains(key))
            || Named.Values.Any(named => ColumnPath.Find(named, [name]).Length > 0));

    /// <summary>Whether the names alone say that these are such records.</summary>
    public bool Fits(string[] names)
    {
        var keys = names.Select(Key).Concat(names.Select(LeafKey)).ToHashSet();
        return Named.Keys.Concat(Required).All(group => group.Split('|').Any(role =>
            Named.TryGetValue(role, out var named)
                ? named == NoColumn || ColumnPath.Find(named, names).Length > 0
                : this[role].Names.Any(keys.Contains)));
    }
}

using System.Text.Json.Nodes;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Targets.Planning;
using RankEvolve.Targets.Plans;
using static RankEvolve.Targets.OpenSearch.Json;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A new index in which the ranker alone decides what matches, and a template to search it.</summary>
sealed class PlainBundle : Bundle
{
    // Of the server's 1,024 clauses, the channels may take 1,000.
    const int SpareClauses = 20;
    const int LongestFacet = 256;
    const string DateFormats = "strict_date_optional_time||yyyy-MM-dd HH:mm:ss||yyyy/MM/dd||epoch_millis";

    readonly DocumentLayout layout;
    readonly RankFields added;
    readonly string firstWords;

    /// <exception cref="TargetException">One request cannot express the ranker.</exception>
    /// <exception cref="InputException">The ranker does not fit the documents.</exception>
    public PlainBundle(CompiledRanker ranker, DocumentLayout layout)
        : this(Translator.Plan(ranker, layout), layout)
    {
    }

    public PlainBundle(Plan plan, DocumentLayout layout)
        : base(plan)
    {
        (this.layout, added) = (layout, new(plan, layout));
        CheckNames();
        Index = IndexBody();
        var tokens = Math.Max(1, SpareClauses / layout.Fields.Count);
        firstWords = added.Analysis(Index).Add("own_text_query", ChannelRecipe.Words(), tokens);
        PartialRequest = new(Nest("query", added.WithPrior(AnyOf(added.Clauses(plan.Channels)))));
        Request = plan.HasPartialWords ? new(Nest("query", added.WithPrior(WholeWordsQuery()))) : PartialRequest;
    }

    public override JsonObject Index { get; }

    /// <summary>Finds only documents that have a whole word of the query.</summary>
    public override RequestBody Request { get; }

    /// <summary>Finds all that the ranker does.</summary>
    public RequestBody PartialRequest { get; }

    IEnumerable<string> OwnFields => layout.Fields.Select(DocumentLayout.StoredName);

    public override OrderedDictionary<string, string> Files() => new()
    {
        [IndexFile] = Json.Page(Index),
        [TemplateFile] = Json.Page(Nest("script", new JsonObject { ["lang"] = "mustache", ["source"] = Template() })),
        [RequestFile] = Json.Page(Request.Body),
        [UsageFile] = Usage(),
    };

    /// <summary>The documents as the index takes them. Of those that share an id, the first is kept.</summary>
    public IEnumerable<StoredDocument> Stored(IEnumerable<Document> documents) => documents
        .DistinctBy(document => document.Id)
        .Select(document => new StoredDocument(document.Id, Line(Source(document))));

    JsonObject Source(Document document)
    {
        var source = document.Fields.Count == 0
            ? new JsonObject { ["title"] = document.Title, ["text"] = document.Text }
            : [];
        foreach (var (name, text) in document.Fields)
            source[DocumentLayout.StoredName(name)] = text;
        foreach (var name in Plan.Attributes)
            source[DocumentLayout.StoredName(name)] =
                Value(name, document.Attributes.GetValueOrDefault(name, double.NaN));
        return source;
    }

    JsonNode? Value(string attribute, double value) => layout.KindOf(attribute) switch
    {
        _ when double.IsNaN(value) => null,
        AttributeKind.Boolean => value != 0,
        AttributeKind.Date => $"{DateTime.UnixEpoch.AddDays(value):yyyy-MM-ddTHH:mm:ss.fffZ}",
        _ => value,
    };

    void CheckNames()
    {
        var own = layout.Fields.Concat(Plan.Attributes).Select(DocumentLayout.StoredName);
        var names = own.Concat(added.Names).ToList();

        // A template would read braces as its own, and "a" cannot be both text and the object that holds "a.b".
        var unfit = names.Find(name => name.AsSpan().ContainsAny('{', '}')
            || names.Count(other => other == name || other.StartsWith(name + ".", StringComparison.Ordinal)) > 1);
        if (unfit is not null)
        {
            throw new InputException(
                $"\"{unfit}\" cannot name a field in OpenSearch: it has a brace, or clashes with another. Rename it.");
        }
    }

    JsonObject IndexBody()
    {
        var index = Nest("settings", Nest("number_of_shards", 1));
        var properties = index.Open("mappings", "properties");
        var analyzer = added.Analysis(index).Add("own_text", ChannelRecipe.Words());
        foreach (var field in layout.Fields)
        {
            properties[DocumentLayout.StoredName(field)] = new JsonObject
            {
                ["type"] = "text",
                ["analyzer"] = analyzer,
                ["fields"] = Nest("keyword", new JsonObject { ["type"] = "keyword", ["ignore_above"] = LongestFacet }),
                ["copy_to"] = List(added.CopiesOf(field)),
            };
        }
        foreach (var attribute in Plan.Attributes)
        {
            properties[DocumentLayout.StoredName(attribute)] = layout.KindOf(attribute) switch
            {
                AttributeKind.Boolean => Nest("type", "boolean"),
                AttributeKind.Date => new JsonObject { ["type"] = "date", ["format"] = DateFormats },
                _ => Nest("type", "float"),
            };
        }
        added.AddTo(index);
        return index;
    }

    /// <summary>Every hit has the ranker's own score, but grams and prefixes only add to it.</summary>
    JsonObject WholeWordsQuery()
    {
        var whole = Plan.Channels.Where(scored => !scored.Channel.IsPartial).ToList();
        var matching = added.Clauses(whole);
        var hasAllWords = whole.Exists(scored =>
            scored.Channel.Filters.IsEmpty && layout.Fields.All(field => scored.Copies(field) > 0));
        if (!hasAllWords)
            matching.Add(InOwnFields(new() { ["analyzer"] = firstWords, ["boost"] = 0 }));
        var partial = added.Clauses(Plan.Channels.Where(scored => scored.Channel.IsPartial));
        return Nest("bool", new JsonObject { ["must"] = AnyOf(matching), ["should"] = partial });
    }

    JsonObject InOwnFields(JsonObject options)
    {
        options["query"] = RequestBody.Placeholder;
        options["fields"] = List(OwnFields);
        return Nest("multi_match", options);
    }

    string Template()
    {
        var highlight = new JsonObject { ["highlight_query"] = InOwnFields([]) };
        foreach (var field in OwnFields)
            highlight.Open("fields", field);
        return Page("opensearch-template.mustache", new()
        {
            ["WHOLE"] = Line(Request.Body["query"]!),
            ["PARTIAL"] = Line(PartialRequest.Body["query"]!),
            ["HIGHLIGHT"] = Line(highlight),
        });
    }

    string Usage()
    {
        var example = new Document("", "")
        {
            Fields = layout.Fields.ToDictionary(name => name, _ => "An example"),
            Attributes = Plan.Attributes.ToDictionary(name => name, _ => 1.0),
        };
        return Page("opensearch-usage.md", new()
        {
            ["language"] = layout.Analyzer.Name,
            ["channels"] = Quoted(added.Names),
            ["tokens"] = $"{Plan.QueryTokens}",

            // The usual encoder escapes an apostrophe, so no name can end the shell's quotes.
            ["document"] = Source(example).ToJsonString(),
        });
    }

    static JsonObject AnyOf(JsonArray clauses) => Nest("bool", Nest("should", clauses));
}

using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A user's index and request, in the folder that import wrote.</summary>
/// <param name="Folder">Where its files are.</param>
/// <param name="Index">Its settings and mapping.</param>
/// <param name="Request">Its search.</param>
/// <param name="Origin">Where it was read from.</param>
sealed record Site(string Folder, SiteIndex Index, SiteRequest Request, SiteOrigin Origin)
{
    public const string DocumentsFile = "documents.jsonl.gz", SourcesFile = "sources.jsonl.gz";

    const string IndexFile = "index.json", RequestFile = "request.json", OriginFile = "origin.json";

    static readonly JsonSerializerOptions Stored = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>The site of a dataset that import wrote. Its files lie beside the production run.</summary>
    /// <exception cref="InputException">It is another dataset, or a file is damaged.</exception>
    public static Site Of(DatasetSpec? dataset, Action<string> warn)
    {
        var folder = Path.GetDirectoryName(dataset?.Signals?.GetValueOrDefault(Production.Signal));
        if (folder is null || !File.Exists(Path.Combine(folder, OriginFile)))
        {
            throw new InputException(
                "This ranker reorders the hits of your own request, so it needs what `rankevolve import` wrote. "
                + "Add --config with that folder's run.yaml.");
        }
        var request = SiteRequest.Read(Path.Combine(folder, RequestFile), warn);
        return new(folder, new(Read<JsonObject>(IndexFile)), request, Read<SiteOrigin>(OriginFile));

        T Read<T>(string name)
        {
            var path = Path.Combine(folder, name);
            try
            {
                return JsonSerializer.Deserialize<T>(File.ReadAllText(path), Stored) ?? throw new JsonException();
            }
            catch (JsonException error)
            {
                throw new InputException($"{path} is damaged. Import the index again. {error.Message}", error);
            }
        }
    }

    /// <summary>The documents as the server had them.</summary>
    public IEnumerable<StoredDocument> Sources()
    {
        using var file = File.OpenRead(Path.Combine(Folder, SourcesFile));
        using var lines = new StreamReader(new GZipStream(file, CompressionMode.Decompress));
        while (lines.ReadLine() is { } line)
        {
            var hit = JsonNode.Parse(line)!;
            yield return new($"{hit[ServerIndex.OwnId]}", Json.Line(hit["_source"]!), (string?)hit["_routing"]);
        }
    }

    public void Save()
    {
        File.WriteAllText(Path.Combine(Folder, IndexFile), Json.Page(Index.Body));
        File.WriteAllText(Path.Combine(Folder, RequestFile), Json.Page(Request.Request.Body));
        File.WriteAllText(Path.Combine(Folder, OriginFile), Json.Page(JsonSerializer.SerializeToNode(Origin, Stored)!));
    }
}

/// <param name="Server">Its address.</param>
/// <param name="Name">The index or alias.</param>
/// <param name="Indexes">Each index behind that name, with all of its aliases and their options.</param>
/// <param name="IdField">The field by which the judgments name documents.</param>
/// <param name="CanWiden">False if the wider request was tried and found nothing.</param>
sealed record SiteOrigin(
    string Server, string Name, Dictionary<string, JsonObject> Indexes, string IdField, bool CanWiden);

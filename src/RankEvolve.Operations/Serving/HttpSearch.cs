using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace RankEvolve.Operations.Serving;

/// <summary>What a client asks for. One beyond the limits is a <see cref="BadHttpRequestException"/>.</summary>
sealed record HttpSearch(SearchQuery[] Queries, int Top, string Ranker)
{
    public const int MostBodyBytes = 4 << 20;
    public const int LongestQuery = 100_000;

    const int UsualTop = 10, HighestTop = 1000, MostQueries = 1000;
    const string BatchShape = """Send JSON such as {"queries": ["first", "second"], "top": 10}.""";
    const string QueryShape = """
        A query must be text, or {"text": "mug", "vector": [0.1, 2], "signals": {"NAME": [{"id": "a", "score": 2.5}]}}.
        """;

    static readonly JsonSerializerOptions Strict = new(JsonSerializerDefaults.Strict)
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
    };

    public static HttpSearch Of(IQueryCollection parameters, IReadOnlyList<string> rankers)
    {
        if (parameters["q"] is not [{ } query])
            throw new BadHttpRequestException("Give one query, as in /search?q=TEXT.");
        var top = !parameters.TryGetValue("top", out var text) ? UsualTop
            : int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number
            : 0;
        return Checked([new(query)], top, parameters["ranker"], rankers);
    }

    public static async Task<HttpSearch> OfAsync(
        Stream body, IReadOnlyList<string> rankers, CancellationToken cancellation)
    {
        try
        {
            var batch = await JsonSerializer.DeserializeAsync<Batch>(body, Strict, cancellation)
                ?? throw new BadHttpRequestException(BatchShape);
            return Checked([.. batch.Queries.Select(QueryOf)], batch.Top, batch.Ranker, rankers);
        }
        catch (JsonException error)
        {
            throw new BadHttpRequestException($"The body cannot be read at {error.Path}. {BatchShape}");
        }
    }

    static SearchQuery QueryOf(JsonElement element, int place)
    {
        try
        {
            if (element.ValueKind == JsonValueKind.String)
                return new SearchQuery(element.Deserialize<string>()!);
            var (text, vector, signals) = element.Deserialize<FullQuery>(Strict) ?? throw new JsonException();
            var lists = (signals ?? []).ToDictionary(signal => signal.Key, signal => HitsOf(signal.Value));
            return new SearchQuery(text) { Vector = vector, Signals = lists };
        }
        catch (JsonException)
        {
            throw new BadHttpRequestException($"The body cannot be read at $.queries[{place}]. {QueryShape}");
        }

        static IReadOnlyList<Hit> HitsOf(SignalHit?[]? hits) => hits is null || hits.Contains(null)
            ? throw new JsonException()
            : Array.ConvertAll(hits, hit => new Hit(hit!.Id, hit.Score));
    }

    static HttpSearch Checked(SearchQuery[] queries, int top, string? ranker, IReadOnlyList<string> rankers)
    {
        var mistake = queries.Length > MostQueries ? $"A batch may have {MostQueries:N0} queries. Send several."
            : Array.Exists(queries, query => query.Text.Length > LongestQuery)
                ? $"A query may have {LongestQuery:N0} characters."
            : top is < 1 or > HighestTop ? $"top takes a whole number from 1 to {HighestTop:N0}."
            : ranker is not null && !rankers.Contains(ranker) ? $"ranker takes one of {string.Join(", ", rankers)}."
            : null;
        return mistake is null ? new(queries, top, ranker ?? rankers[0]) : throw new BadHttpRequestException(mistake);
    }

    sealed record Batch(JsonElement[] Queries, int Top = UsualTop, string? Ranker = null);

    sealed record FullQuery(string Text, float[]? Vector = null, Dictionary<string, SignalHit?[]?>? Signals = null);

    sealed record SignalHit(string Id, float Score);
}

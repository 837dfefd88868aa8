using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace RankEvolve.Operations.Serving;

/// <summary>What a client asks for. One beyond the limits is a <see cref="BadHttpRequestException"/>.</summary>
sealed record HttpSearch(string[] Queries, int Top, string Ranker)
{
    public const int MostBodyBytes = 4 << 20;
    public const int LongestQuery = 100_000;

    const int UsualTop = 10, HighestTop = 1000, MostQueries = 1000;
    const string BatchShape = """Send JSON such as {"queries": ["first", "second"], "top": 10}.""";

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
        return Checked([query], top, parameters["ranker"], rankers);
    }

    public static async Task<HttpSearch> OfAsync(
        Stream body, IReadOnlyList<string> rankers, CancellationToken cancellation)
    {
        try
        {
            var batch = await JsonSerializer.DeserializeAsync<Batch>(body, Strict, cancellation)
                ?? throw new BadHttpRequestException(BatchShape);
            return Checked(batch.Queries, batch.Top, batch.Ranker, rankers);
        }
        catch (JsonException error)
        {
            throw new BadHttpRequestException($"The body cannot be read at {error.Path}. {BatchShape}");
        }
    }

    static HttpSearch Checked(string[] queries, int top, string? ranker, IReadOnlyList<string> rankers)
    {
        var mistake = queries.Length > MostQueries ? $"A batch may have {MostQueries:N0} queries. Send several."
            : Array.Exists(queries, query => query is null) ? $"A query must be text. {BatchShape}"
            : Array.Exists(queries, query => query.Length > LongestQuery)
                ? $"A query may have {LongestQuery:N0} characters."
            : top is < 1 or > HighestTop ? $"top takes a whole number from 1 to {HighestTop:N0}."
            : ranker is not null && !rankers.Contains(ranker) ? $"ranker takes one of {string.Join(", ", rankers)}."
            : null;
        return mistake is null ? new(queries, top, ranker ?? rankers[0]) : throw new BadHttpRequestException(mistake);
    }

    sealed record Batch(string[] Queries, int Top = UsualTop, string? Ranker = null);
}

using System.Text.Json;

namespace RankEvolve.Tests.Vectors;

/// <summary>Lets a <see cref="ModelServer"/> embed. A text's vector counts its letters.</summary>
static class EmbeddingServer
{
    public static string[] Texts(this ModelCall call) => [.. call.Body["input"].AsArray().Select(one => (string)one)];

    public static float[] Letters(string text) =>
        [.. Enumerable.Range('a', 26).Select(letter => (float)text.Count(one => one == letter))];

    /// <summary>In OpenAI's form the vectors come last first, as its numbering allows.</summary>
    public static ModelAnswer Answer(ModelCall call)
    {
        var vectors = call.Texts().Select(Letters);
        return ModelAnswer.Raw(JsonSerializer.Serialize<object>(call.Path switch
        {
            "/api/embed" => new { embeddings = vectors },
            "/v1/embeddings" => new { data = vectors.Select((embedding, index) => new { embedding, index }).Reverse() },
            _ => new { error = "no such route" },
        }));
    }
}

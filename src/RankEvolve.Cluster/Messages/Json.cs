using System.Text.Json;
using System.Text.Json.Serialization;

namespace RankEvolve.Cluster.Messages;

[JsonSourceGenerationOptions(RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(Call))]
[JsonSerializable(typeof(Presence))]
[JsonSerializable(typeof(Job))]
sealed partial class Json : JsonSerializerContext
{
    public static byte[] Write<T>(T message) => JsonSerializer.SerializeToUtf8Bytes(message, typeof(T), Default);

    /// <summary>Null for bytes that are no such message.</summary>
    public static T? Read<T>(byte[]? bytes)
        where T : class
    {
        try
        {
            return (T?)JsonSerializer.Deserialize(bytes, typeof(T), Default);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}

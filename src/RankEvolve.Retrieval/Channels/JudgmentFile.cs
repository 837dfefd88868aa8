using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace RankEvolve;

/// <summary>Judged queries on disk. The file is JSON, so that a user can see whose queries it holds.</summary>
static partial class JudgmentFile
{
    const string Format = "rankevolve-judgments";
    const int Version = 1;

    public static void Write(string path, List<JudgedCorpus> corpora)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var whole = new WholeFile(path);
        using (var output = new FileStream(whole.Draft, FileMode.CreateNew, FileAccess.Write))
        {
            // The default would write every letter outside ASCII as a number.
            var encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
            using (var writer = new Utf8JsonWriter(output, new() { Indented = true, Encoder = encoder }))
                JsonSerializer.Serialize(writer, new Content(Format, Version, corpora), Json.Default.Content);
            output.Flush(flushToDisk: true);
        }
        whole.Commit();
    }

    public static List<JudgedCorpus> Read(string path)
    {
        using var input = new MemoryStream(File.ReadAllBytes(path));
        try
        {
            var header = JsonSerializer.Deserialize(input, Json.Default.Header);
            if (header is not { Format: Format, Version: > 0 })
                throw Damaged(path, "it is not a file of judged queries");
            if (header.Version > Version)
            {
                throw new InvalidDataException(
                    $"{path} is in format {header.Version}, and this release reads only {Version}. Update RankEvolve.");
            }

            input.Position = 0;
            var corpora = JsonSerializer.Deserialize(input, Json.Default.Content)!.Corpora;
            return corpora.TrueForAll(IsSound) ? corpora : throw Damaged(path, "an entry is null or out of range");
        }
        catch (JsonException error)
        {
            throw Damaged(path, $"line {error.LineNumber + 1} is damaged, or the file is cut short");
        }
    }

    static bool IsSound(JudgedCorpus? corpus) => corpus is not null
        && corpus.Queries.TrueForAll(query => query is not null && query.Grades.Values.All(float.IsFinite));

    static InvalidDataException Damaged(string path, string cause) =>
        new($"{path} cannot be read: {cause}. Copy it again from the run that wrote it.");

    sealed record Header(string? Format = null, int Version = 0);

    sealed record Content(string Format, int Version, List<JudgedCorpus> Corpora);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(Header))]
    [JsonSerializable(typeof(Content))]
    sealed partial class Json : JsonSerializerContext;
}

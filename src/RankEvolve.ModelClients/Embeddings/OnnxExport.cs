using System.Text.Json;
using System.Text.Json.Nodes;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;

namespace RankEvolve.ModelClients.Embeddings;

/// <summary>A model of BERT's family, in the files that Sentence Transformers and Optimum export.</summary>
/// <param name="Weights">The .onnx file.</param>
/// <param name="Vocabulary">A vocab.txt or a tokenizer.json.</param>
sealed record OnnxExport(string Weights, string Vocabulary)
{
    public int MostTokens { get; init; } = 512;

    public bool LowersCase { get; init; } = true;

    /// <summary>Whether a text's vector is that of its first token, and not the mean of all.</summary>
    public bool UsesFirstToken { get; init; }

    /// <exception cref="InputException">The folder holds no such model.</exception>
    public static OnnxExport In(string folder)
    {
        if (!Directory.Exists(folder))
            throw new InputException($"onnx/{folder}: there is no such folder. Write its path after \"onnx/\".");
        var export = new OnnxExport(WeightsIn(folder), VocabularyIn(folder));
        try
        {
            return export with
            {
                MostTokens = (int?)Settings("sentence_bert_config.json")?["max_seq_length"]
                    ?? Math.Min((int?)Settings("config.json")?["max_position_embeddings"] ?? 512, 512),
                LowersCase = (bool?)Settings("tokenizer.json")?["normalizer"]?["lowercase"]
                    ?? (bool?)Settings("tokenizer_config.json")?["do_lower_case"] ?? true,
                UsesFirstToken = (bool?)Settings("1_Pooling/config.json")?["pooling_mode_cls_token"]
                    ?? Settings("1_Pooling/config.json")?["pooling_mode"]?.ToString() == "cls",
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            throw new InputException($"{folder}: a .json file is damaged ({error.Message}). Export it again.", error);
        }

        JsonNode? Settings(string name) =>
            Path.Combine(folder, name) is var path && File.Exists(path) ? JsonNode.Parse(File.ReadAllText(path)) : null;
    }

    /// <summary>Changes with whatever changes the vectors.</summary>
    public string Hash() =>
        Digest.Of(Digest.OfFile(Weights), Digest.OfFile(Vocabulary), $"{MostTokens} {LowersCase} {UsesFirstToken}");

    static string WeightsIn(string folder)
    {
        var found = Directory.GetFiles(folder, "*.onnx", SearchOption.AllDirectories);
        var usual = found.Where(path => Path.GetFileName(path) == "model.onnx").MinBy(path => path.Length);
        return usual ?? (found is [var only] ? only : throw new InputException(
            $"{folder} holds {found.Length} .onnx files, and no model.onnx. Give the model that name."));
    }

    static string VocabularyIn(string folder)
    {
        string[] names = ["vocab.txt", "tokenizer.json"];
        return names.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists)
            ?? throw new InputException($"{folder} has no vocab.txt or tokenizer.json. Copy the model's own there.");
    }
}

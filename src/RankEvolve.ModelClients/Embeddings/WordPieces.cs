using System.Text.Json;
using FastBertTokenizer;
using RankEvolve.Evaluation;

namespace RankEvolve.ModelClients.Embeddings;

/// <summary>BERT's tokenizer.</summary>
sealed class WordPieces
{
    readonly BertTokenizer tokenizer = new();
    readonly OnnxExport export;

    public WordPieces(OnnxExport export)
    {
        this.export = export;
        try
        {
            using var file = File.OpenText(export.Vocabulary);
            if (Path.GetExtension(export.Vocabulary) == ".json")
                tokenizer.LoadTokenizerJson(file.BaseStream);
            else
                tokenizer.LoadVocabulary(file, export.LowersCase);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or JsonException)
        {
            throw new InputException(
                $"{export.Vocabulary} is not a WordPiece vocabulary like BERT's ({error.Message}). Run any other kind "
                + "of model in a server, and use ollama/NAME or openai/NAME.",
                error);
        }
    }

    /// <summary>The text's first tokens, between the marks of its start and end.</summary>
    public long[] Of(string text)
    {
        // The library drops accents only once they stand apart, and cannot part them under invariant globalization.
        var prepared = export.LowersCase ? UnicodeText.Decomposed(text) : text;
        var tokens = new long[export.MostTokens];
        return tokens[..tokenizer.Encode(prepared, tokens, new long[tokens.Length])];
    }
}

using Microsoft.ML.OnnxRuntime;
using RankEvolve.Evaluation;

namespace RankEvolve.ModelClients.Embeddings;

/// <summary>A loaded model. It takes one text on one thread, so that no vector depends on padding or timing.</summary>
sealed class OnnxModel : IDisposable
{
    readonly OnnxExport export;
    readonly WordPieces tokenizer;
    readonly InferenceSession session;
    readonly string output;

    /// <exception cref="InputException">The files are no such model, or the platform has no ONNX Runtime.</exception>
    public OnnxModel(OnnxExport export)
    {
        this.export = export;
        tokenizer = new WordPieces(export);
        session = Load(export.Weights);
        output = session.OutputNames.Contains("sentence_embedding") ? "sentence_embedding" : session.OutputNames[0];
    }

    public float[] Embed(string text)
    {
        var tokens = tokenizer.Of(text);
        var inputs = new List<OrtValue>();
        try
        {
            foreach (var name in session.InputNames)
                inputs.Add(OrtValue.CreateTensorValueFromMemory(Input(name, tokens), [1, tokens.Length]));
            using var options = new RunOptions();
            using var outputs = session.Run(options, session.InputNames, inputs, [output]);
            var dimensions = (int)outputs[0].GetTensorTypeAndShape().Shape[^1];
            return Pool(outputs[0].GetTensorDataAsSpan<float>(), dimensions);
        }
        catch (OnnxRuntimeException error)
        {
            throw Unusable(export.Weights, error.Message, error);
        }
        finally
        {
            inputs.ForEach(input => input.Dispose());
        }
    }

    public void Dispose() => session.Dispose();

    static InferenceSession Load(string weights)
    {
        try
        {
            OrtEnv.Instance().DisableTelemetryEvents();
            using var options = new SessionOptions
            {
                IntraOpNumThreads = 1,
                LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
            };
            return new InferenceSession(weights, options);
        }
        catch (OnnxRuntimeException error)
        {
            throw Unusable(weights, error.Message, error);
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new InputException(
                "ONNX Runtime has no build for this platform. Embed with ollama/NAME or openai/NAME.", error);
        }
    }

    static InputException Unusable(string weights, string cause, Exception? error = null) => new(
        $"{weights} cannot be run as an embedding model: {cause.Trim().TrimEnd('.')}. "
        + "Export it in float32 for the task feature-extraction.",
        error);

    long[] Input(string name, long[] tokens) => name switch
    {
        "input_ids" => tokens,
        "attention_mask" => [.. Enumerable.Repeat(1L, tokens.Length)],
        "token_type_ids" => new long[tokens.Length],
        _ => throw Unusable(export.Weights, $"it wants the input \"{name}\""),
    };

    /// <summary>The sum of the tokens' vectors has the direction of their mean.</summary>
    float[] Pool(ReadOnlySpan<float> values, int dimensions)
    {
        var vector = values[..dimensions].ToArray();
        for (var start = dimensions; !export.UsesFirstToken && start < values.Length; start += dimensions)
        {
            for (var i = 0; i < dimensions; i++)
                vector[i] += values[start + i];
        }
        return vector;
    }
}

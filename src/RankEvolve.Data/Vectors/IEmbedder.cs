namespace RankEvolve.Data.Vectors;

/// <summary>Turns texts into vectors. Making one costs nothing: it loads or calls its model when first asked.</summary>
interface IEmbedder : IDisposable
{
    /// <summary>What a run and its winner know the vectors by.</summary>
    string Model { get; }

    /// <summary>Two embedders with the same one give the same vectors. The cache goes by it.</summary>
    string Identity => Model;

    /// <summary>How many texts to give at once. Their vectors are saved before the next are asked for.</summary>
    int BatchSize { get; }

    /// <summary>What embedding so much will take, as a sentence.</summary>
    string Cost(long texts, long characters);

    /// <summary>One vector for each text, none of which is blank. Safe for any thread.</summary>
    Task<float[][]> EmbedAsync(IReadOnlyList<string> texts, CancellationToken cancellation);
}

/// <summary>Makes the embedder of a model, at the server with this address if one is given.</summary>
delegate IEmbedder EmbedderSource(string model, string? url);

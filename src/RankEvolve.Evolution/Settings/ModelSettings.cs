namespace RankEvolve.Evolution.Settings;

sealed record ModelSettings
{
    /// <summary>Each step draws one of these by weight.</summary>
    public IReadOnlyList<ModelChoice> Mix { get; init; } = [new() { Name = "offline" }];

    public string? BaseUrl { get; init; }

    public double? Temperature { get; init; } = 0.85;

    public int? MaxTokens { get; init; } = 8192;

    public string? ReasoningEffort { get; init; }

    public double TimeoutSeconds { get; init; } = 180;
}

sealed record ModelChoice
{
    /// <summary>offline, exchange, openai/NAME, anthropic/NAME or ollama/NAME.</summary>
    public required string Name { get; init; }

    public double Weight { get; init; } = 1;

    /// <summary>The price of a million input tokens.</summary>
    public double? InputPrice { get; init; }

    /// <summary>The price of a million output tokens.</summary>
    public double? OutputPrice { get; init; }
}

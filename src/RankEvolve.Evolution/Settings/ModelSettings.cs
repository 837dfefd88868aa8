namespace RankEvolve.Evolution.Settings;

sealed record ModelSettings
{
    /// <summary>Each step draws one of these by weight.</summary>
    public IReadOnlyList<ModelChoice> Mix { get; init; } = [new() { Name = "offline" }];

    public string? BaseUrl { get; init; }

    public double? Temperature { get; init; } = 0.85;

    public int? MaxTokens { get; init; } = 8192;

    public string? ReasoningEffort { get; init; }

    /// <summary>For one call.</summary>
    public double TimeoutSeconds { get; init; } = 180;

    /// <summary>How long a step keeps trying through passing faults before the run stops.</summary>
    public double OutageSeconds { get; init; } = 900;

    /// <summary>The first wait after a passing fault. Each further one is twice as long, up to a minute.</summary>
    public double RetrySeconds { get; init; } = 2;
}

sealed record ModelChoice
{
    /// <summary>offline, exchange, openai/NAME, anthropic/NAME or ollama/NAME.</summary>
    public required string Name { get; init; }

    public double Weight { get; init; } = 1;

    /// <summary>This model's server, where it differs from the rest of the mix.</summary>
    public string? BaseUrl { get; init; }

    /// <summary>The price of a million input tokens.</summary>
    public double? InputPrice { get; init; }

    /// <summary>The price of a million tokens read from the provider's cache. None means the input price.</summary>
    public double? CachedInputPrice { get; init; }

    /// <summary>The price of a million output tokens.</summary>
    public double? OutputPrice { get; init; }
}

namespace RankEvolve.ModelClients.Settings;

sealed record ModelSettings
{
    /// <summary>The room that OpenAI advises for a reasoning model's thought and reply.</summary>
    public const int DefaultMaxTokens = 25_000;

    /// <summary>Each step draws one of these by weight.</summary>
    public IReadOnlyList<ModelChoice> Mix { get; init; } = [new() { Name = "offline" }];

    /// <summary>Whether the draw comes to favour the models whose children beat their parents.</summary>
    public bool Bandit { get; init; }

    public string? BaseUrl { get; init; }

    public double? Temperature { get; init; } = 0.85;

    public int? MaxTokens { get; init; } = DefaultMaxTokens;

    public string? ReasoningEffort { get; init; }

    /// <summary>For one call.</summary>
    public double TimeoutSeconds { get; init; } = 600;

    /// <summary>How long a step keeps trying through passing faults before the run stops.</summary>
    public double OutageSeconds { get; init; } = 900;

    /// <summary>The first wait after a passing fault. Each further one is twice as long, up to a minute.</summary>
    public double RetrySeconds { get; init; } = 2;

    /// <summary>
    /// These settings with another model, another server, or both. The models that give way stay at weight 0, so that
    /// naming one again brings back its server and prices.
    /// </summary>
    public ModelSettings With(string? name, string? baseUrl)
    {
        var changed = this;
        if (name is not null)
        {
            // The section's server was meant for the providers in the mix. Another provider's key is never sent there.
            var served = Mix.Select(known => ModelName.Parse(known.Name)).Where(known => known.HasServer).ToList();
            var model = ModelName.Parse(name);
            var stays = served.Count == 0 || !model.HasServer || served.Exists(one => one.Provider == model.Provider);
            var chosen = Mix.FirstOrDefault(known => known.Name == name) ?? new ModelChoice { Name = name };
            var others = Mix.Where(known => known.Name != name && known.Name is not ("offline" or "exchange"))
                .Select(known => known with { Weight = 0, BaseUrl = known.BaseUrl ?? (stays ? null : BaseUrl) });
            changed = this with { Mix = [chosen with { Weight = 1 }, .. others], BaseUrl = stays ? BaseUrl : null };
        }
        return baseUrl is null ? changed : changed with
        {
            BaseUrl = baseUrl,
            Mix = [.. changed.Mix.Select(known => known.Weight > 0 ? known with { BaseUrl = null } : known)],
        };
    }
}

sealed record ModelChoice
{
    /// <summary>offline, exchange, command, openai/NAME, anthropic/NAME or ollama/NAME.</summary>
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

    /// <summary>The cost of tokens of which none came from a cache.</summary>
    public double Cost(long input, long output) => (input * InputPrice + output * OutputPrice) / 1e6 ?? 0;
}

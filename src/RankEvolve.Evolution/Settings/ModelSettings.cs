namespace RankEvolve.Evolution.Settings;

sealed record ModelSettings
{
    /// <summary>Each step draws one of these by weight.</summary>
    public IReadOnlyList<ModelChoice> Mix { get; init; } = [new() { Name = "offline" }];

    /// <summary>Whether the draw comes to favour the models whose children beat their parents.</summary>
    public bool Bandit { get; init; }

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
            var providers = Mix.Select(known => ModelName.Parse(known.Name).Provider)
                .Except([Provider.Offline, Provider.Exchange]).ToList();
            var provider = ModelName.Parse(name).Provider;
            var stays = providers.Count == 0 || providers.Contains(provider)
                || provider is Provider.Offline or Provider.Exchange;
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

using RankEvolve.Evaluation;

namespace RankEvolve.Evolution.Settings;

enum Provider
{
    Offline,
    Exchange,
    OpenAI,
    Anthropic,
    Ollama,
}

/// <param name="Provider">Who answers.</param>
/// <param name="Id">What the provider calls the model. It may hold slashes of its own.</param>
sealed record ModelName(Provider Provider, string Id)
{
    public static ModelName? TryParse(string name) => name.Split('/', 2) switch
    {
        ["offline"] => new(Provider.Offline, ""),
        ["exchange"] => new(Provider.Exchange, ""),
        ["openai", { Length: > 0 } id] => new(Provider.OpenAI, id),
        ["anthropic", { Length: > 0 } id] => new(Provider.Anthropic, id),
        ["ollama", { Length: > 0 } id] => new(Provider.Ollama, id),
        _ => null,
    };

    public static ModelName Parse(string name) => TryParse(name) ?? throw new InputException(Unknown(name));

    public static string Unknown(string name) =>
        $"\"{name}\" is not a model. Use offline, exchange, openai/NAME, anthropic/NAME or ollama/NAME; " +
        "for any other server, openai/NAME with --base-url." +
        Spelling.Suggest(name.Split('/')[0], Enum.GetNames<Provider>().Select(known => known.ToLowerInvariant())
            .Where(known => known != name));
}

using RankEvolve.Data;
using RankEvolve.Evaluation;

namespace RankEvolve.ModelClients.Settings;

enum Provider
{
    Offline,
    Exchange,
    Command,
    OpenAI,
    Anthropic,
    Ollama,
}

/// <param name="Provider">Who answers.</param>
/// <param name="Id">What the provider calls the model. It may hold slashes of its own.</param>
sealed record ModelName(Provider Provider, string Id)
{
    public bool HasServer => Provider is Provider.OpenAI or Provider.Anthropic or Provider.Ollama;

    /// <summary>Whether its calls use tokens.</summary>
    public bool IsMetered => HasServer || Provider == Provider.Command;

    public static ModelName? TryParse(string name) => name.Split('/', 2) switch
    {
        ["offline"] => new(Provider.Offline, ""),
        ["exchange"] => new(Provider.Exchange, ""),
        ["command"] => new(Provider.Command, ""),
        ["openai", { Length: > 0 } id] => new(Provider.OpenAI, id),
        ["anthropic", { Length: > 0 } id] => new(Provider.Anthropic, id),
        ["ollama", { Length: > 0 } id] => new(Provider.Ollama, id),
        _ => null,
    };

    public static ModelName Parse(string name) => TryParse(name) ?? throw new InputException(Unknown(name));

    public static string Unknown(string name) =>
        $"\"{name}\" is not a model. Use offline, exchange, command, openai/NAME, anthropic/NAME or ollama/NAME; " +
        "for any other server, openai/NAME with --base-url." +
        Spelling.Suggest(name.Split('/')[0], Enum.GetNames<Provider>().Select(known => known.ToLowerInvariant())
            .Where(known => known != name));
}

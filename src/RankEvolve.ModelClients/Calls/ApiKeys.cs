using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Calls;

/// <summary>The providers' keys, which come from the environment and go nowhere but into a request's header.</summary>
sealed class ApiKeys(Func<string, string?> environment)
{
    // A shorter key is a placeholder for a local server, and blanking it out of replies would damage their code.
    const int ShortestSecret = 8;

    public static ApiKeys OfThisProcess { get; } = new(Environment.GetEnvironmentVariable);

    public static string? Variable(Provider provider) => provider switch
    {
        Provider.OpenAI => "OPENAI_API_KEY",
        Provider.Anthropic => "ANTHROPIC_API_KEY",
        _ => null,
    };

    /// <exception cref="InputException">The key cannot be sent in a header.</exception>
    public string? For(Provider provider) => Read(provider) is { } key && key.Any(c => c is <= ' ' or > '~')
        ? throw new InputException(
            $"{Variable(provider)} holds a space, a line break or a letter outside ASCII. Set it to the key alone.")
        : Read(provider);

    public string Redact(string text) => Enum.GetValues<Provider>()
        .Select(Read)
        .Where(key => key is { Length: >= ShortestSecret })
        .Aggregate(text, (rest, key) => rest.Replace(key!, "[key]", StringComparison.Ordinal));

    string? Read(Provider provider) =>
        Variable(provider) is { } name && environment(name)?.Trim() is { Length: > 0 } key ? key : null;
}

using RankEvolve.Evaluation;
using RankEvolve.ModelClients.Calls;
using RankEvolve.ModelClients.Chat;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.ModelClients.Proposers;

/// <summary>A key's way to a server. A configuration that someone else wrote can name any server.</summary>
/// <param name="Variable">The environment variable that holds the key.</param>
/// <param name="Host">With its scheme and port.</param>
sealed record KeyRoute(string Variable, string Host)
{
    const string FileName = "trusted-servers.txt";

    /// <summary>The keys that these settings send to a server other than their provider's.</summary>
    public static IEnumerable<KeyRoute> Unusual(ModelSettings settings, ApiKeys keys) => (
        from choice in settings.Mix
        let model = ModelName.Parse(choice.Name)
        where choice.Weight > 0 && keys.For(model.Provider) is not null
        let host = HostOf(Endpoint.Of(model, choice.BaseUrl ?? settings.BaseUrl).Address)
        where host != HostOf(Endpoint.Of(model, null).Address)
        select new KeyRoute(ApiKeys.Variable(model.Provider)!, host)).Distinct();

    /// <summary>Asks, unless the user has agreed before. A yes is kept in the folder.</summary>
    /// <exception cref="InputException">The answer is no.</exception>
    public async Task ConfirmAsync(string folder, Func<string, Task<bool>> ask)
    {
        var (path, line) = (Path.Combine(folder, FileName), $"{Variable} {Host}");
        if (File.Exists(path) && File.ReadLines(path).Contains(line))
            return;
        if (!await ask($"The run's base_url is at {Host}. Send it the key in {Variable}, now and from now on?"))
            throw new InputException($"Nothing was sent to {Host}. Change base_url, or unset {Variable}.");
        Directory.CreateDirectory(folder);
        await File.AppendAllLinesAsync(path, [line]);
    }

    // In ASCII, so that a name cannot pass for another by its looks.
    static string HostOf(Uri address) => address.HostNameType == UriHostNameType.Dns
        ? $"{address.Scheme}://{address.IdnHost}{(address.IsDefaultPort ? "" : $":{address.Port}")}"
        : address.GetLeftPart(UriPartial.Authority);
}

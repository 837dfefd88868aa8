using System.Reflection;

namespace RankEvolve.Cluster.Messages;

// Every release reads these two messages, if only to learn that it must refuse the other side. Keep their fields.

/// <summary>A coordinator tells all workers on which datasets it has jobs open.</summary>
sealed record Call(string Version, string Run, uint Generation, string[] Datasets);

/// <summary>A worker's answer to a call that asks who is there.</summary>
/// <param name="Version">The worker's release.</param>
/// <param name="Id">Tells it from the others.</param>
/// <param name="Datasets">What it is limited to. None means that it takes any.</param>
sealed record Presence(string Version, string Id, string[] Datasets)
{
    /// <summary>A name also covers its parts and splits: "beir/fiqa" takes "beir/fiqa:train".</summary>
    public bool Takes(string dataset) => Datasets.Length == 0 || Datasets.Any(name =>
        dataset == name
        || dataset.StartsWith($"{name}/", StringComparison.Ordinal)
        || dataset.StartsWith($"{name}:", StringComparison.Ordinal));
}

static class Release
{
    /// <summary>With the commit, where the build knew it: another engine could rank differently.</summary>
    public static string Version { get; } =
        typeof(Release).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
}

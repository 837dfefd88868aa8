namespace RankEvolve.Cluster;

/// <summary>A fault of the server, the network or the workers. It says nothing about the ranker.</summary>
sealed class ClusterException(string message, Exception? cause = null) : IOException(message, cause);

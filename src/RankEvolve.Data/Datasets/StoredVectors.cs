namespace RankEvolve.Data.Datasets;

/// <summary>A corpus's vectors, in the cache.</summary>
/// <param name="Index">The file, opened.</param>
/// <param name="Path">Where it is on this machine.</param>
/// <param name="Hash">Names the file by what it was made from.</param>
/// <param name="Fingerprint">
/// Covers the user's files, or the model and its prefixes. Runs store it, so no release may compute it in another way.
/// </param>
sealed record StoredVectors(VectorIndex Index, string Path, string Hash, string Fingerprint);

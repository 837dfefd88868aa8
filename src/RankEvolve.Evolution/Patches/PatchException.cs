namespace RankEvolve.Evolution.Patches;

/// <summary>A reply that cannot be applied. The message is written for the model that will repair it.</summary>
sealed class PatchException(string message) : Exception(message);

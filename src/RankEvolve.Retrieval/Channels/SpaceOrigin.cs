namespace RankEvolve;

/// <summary>How a term space was made from its index, and where it may keep what it computes.</summary>
/// <param name="Budget">For what it keeps in memory.</param>
/// <param name="Files">For what it keeps on disk.</param>
/// <param name="Name">The same in every process.</param>
sealed record SpaceOrigin(MemoryBudget Budget, DerivedFiles Files, string Name)
{
    public SpaceOrigin Then(string step) => this with { Name = $"{Name}/{step}" };

    public T Keep<T>(string part, Func<T> make, Action<T, ArrayWriter> write, Func<ArrayReader, T> read) =>
        Files.Get($"{Name}: {part}", make, write, read);

    public InvertedIndex Keep(string part, Func<InvertedIndex> make) =>
        Keep(part, make, (postings, file) => file.Postings(postings), file => file.Postings());

    public int[] Keep(string part, Func<int[]> make) =>
        Keep(part, make, (numbers, file) => file.Array<int>(numbers), file => file.Array<int>().ToArray());
}

namespace RankEvolve.Tests.Formats;

public sealed class InputTests(InputCases cases) : IClassFixture<InputCases>
{
    public static TheoryData<string> Folders =>
        [.. Directory.GetDirectories(InputCases.Root).Select(folder => Path.GetFileName(folder))];

    [Theory]
    [MemberData(nameof(Folders))]
    public Task A_dataset_as_users_have_it_scores_like_a_clean_copy(string name) =>
        cases.CheckAsync(Path.Combine(InputCases.Root, name));
}

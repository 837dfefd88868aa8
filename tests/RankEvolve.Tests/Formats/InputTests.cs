using System.Text.RegularExpressions;

namespace RankEvolve.Tests.Formats;

public sealed class InputTests(InputCases cases) : IClassFixture<InputCases>
{
    // "== name" starts a case, and "-- path" one of its files. An empty file is the first case's of that path.
    static readonly OrderedDictionary<string, Dictionary<string, string>> Variations = new(
        Sections(File.ReadAllText(Path.Combine(InputCases.Root, "variations.txt")), "==").Select(one =>
            KeyValuePair.Create(one.Name, Sections(one.Text, "--").ToDictionary())));

    public static TheoryData<string> Folders =>
        [.. Directory.GetDirectories(InputCases.Root).Select(folder => Path.GetFileName(folder))];

    public static TheoryData<string> Names => [.. Variations.Keys];

    [Theory]
    [MemberData(nameof(Folders))]
    public Task A_dataset_as_users_have_it_scores_like_a_clean_copy(string name) =>
        cases.CheckAsync(Path.Combine(InputCases.Root, name));

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Other_names_orders_and_nestings_score_like_a_clean_copy_or_say_why_not(string name)
    {
        using var folder = new TempFolder();
        foreach (var (path, text) in Variations[name])
            folder.Write(path, text == "" ? Variations.GetAt(0).Value[path] : text);

        await cases.CheckAsync(folder.Path);
    }

    static IEnumerable<(string Name, string Text)> Sections(string text, string mark) =>
        Regex.Split(text, $"^{mark} (.+)\n", RegexOptions.Multiline).Skip(1).Chunk(2).Select(one => (one[0], one[1]));
}

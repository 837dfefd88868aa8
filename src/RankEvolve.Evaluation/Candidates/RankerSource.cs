using RankEvolve.Data;
using RankEvolve.Data.Formats;

namespace RankEvolve.Evaluation.Candidates;

/// <summary>A ranker's code. A built-in ranker is an embedded file, and is compiled like anyone's.</summary>
sealed record RankerSource(string Name, string Code)
{
    const string Folder = "rankers/";

    /// <summary>The file that it was read from, if any.</summary>
    public string? FilePath { get; init; }

    public bool ReadsJudgments => RankerInputs.ReadsJudgments(Code);

    public static IReadOnlyList<string> BuiltInNames { get; } =
    [
        .. typeof(RankerSource).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
            .Select(name => name[Folder.Length..])
            .Order(StringComparer.Ordinal),
    ];

    public static RankerSource Resolve(string nameOrPath)
    {
        if (typeof(RankerSource).Assembly.GetManifestResourceStream(Folder + nameOrPath) is { } embedded)
        {
            using var reader = new StreamReader(embedded);
            return new RankerSource(nameOrPath, reader.ReadToEnd().ReplaceLineEndings("\n"));
        }
        if (File.Exists(nameOrPath))
            return new(Path.GetFileNameWithoutExtension(nameOrPath), ReadFile(nameOrPath)) { FilePath = nameOrPath };

        throw new InputException(nameOrPath.EndsWith(".cs", StringComparison.OrdinalIgnoreCase)
            ? $"{nameOrPath}: there is no such file."
            : $"There is no ranker \"{nameOrPath}\".{Spelling.Suggest(nameOrPath, BuiltInNames)} "
                + "Give the path of a .cs file, or a name that `rankevolve rankers` lists.");
    }

    static string ReadFile(string path)
    {
        // An editor's encoding can only matter inside comments and strings, so it is not worth a warning.
        using var input = new TextInput(InputFile.OnDisk(path), _ => { });
        return input.ReadToEnd().ReplaceLineEndings("\n");
    }
}

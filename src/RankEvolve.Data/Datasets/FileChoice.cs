using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>The files of a folder that play each part. A part that is absent, or was named, has none.</summary>
sealed record FileChoice(List<InputFile> Documents, List<InputFile> Queries, List<InputFile> Judgments)
{
    public static FileChoice None { get; } = new([], [], []);

    /// <summary>The file that is a dataset in itself, in place of the three parts.</summary>
    public WholeDataset? Whole { get; init; }

    public IEnumerable<InputFile> All => Whole is null ? [.. Documents, .. Queries, .. Judgments] : [Whole.File];

    /// <summary>Those that say what is relevant. Queries may list their documents themselves.</summary>
    public List<InputFile> Judging => Judgments.Count > 0 ? Judgments : Queries;
}

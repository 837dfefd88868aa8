using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Operations.Listing;

/// <summary>The built-in rankers, without their code.</summary>
sealed record RankerList(List<ListedRanker> Rankers)
{
    public static RankerList Read() =>
        new([.. RankerSource.BuiltInNames.Select(name => ListedRanker.Read(name) with { Code = null })]);
}

sealed partial record ListedRanker(
    string Name, string Summary, [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Code)
{
    /// <summary>A built-in ranker, or the one in a file.</summary>
    public static ListedRanker Read(string ranker)
    {
        var (name, code) = RankerSource.Resolve(ranker);
        var lines = FirstSummary().Match(code).Groups[1].Value
            .Split(["///", "\n"], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return new ListedRanker(name, string.Join(' ', lines), code);
    }

    [GeneratedRegex("<summary>(.*?)</summary>", RegexOptions.Singleline)]
    private static partial Regex FirstSummary();
}

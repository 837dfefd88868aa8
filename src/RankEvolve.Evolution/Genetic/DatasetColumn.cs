using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;

namespace RankEvolve.Evolution.Genetic;

/// <summary>A field or an attribute of the documents, and how code can spell it.</summary>
/// <param name="Name">As the dataset has it.</param>
/// <param name="Stem">The start of a constant's name: "ListPrice" for list_price.</param>
sealed partial record DatasetColumn(string Name, string Stem)
{
    public string Literal => SymbolDisplay.FormatLiteral(Name, quote: true);

    /// <summary>The start of a variable's name.</summary>
    public string Variable => Child.Lowered(Stem);

    /// <summary>No two have the same stem.</summary>
    public static List<DatasetColumn> All(IEnumerable<string> names)
    {
        HashSet<string> used = [];
        return
        [
            .. names.Distinct().Select(name => new DatasetColumn(
                name, Enumerable.Range(1, int.MaxValue).Select(n => StemOf(name) + (n > 1 ? n : "")).First(used.Add))),
        ];
    }

    public static string StemOf(string name) =>
        string.Concat(Word().Matches(name).Select(word => char.ToUpperInvariant(word.Value[0]) + word.Value[1..]))
            is var stem && stem is [>= 'A', ..] ? stem : $"Column{stem}";

    [GeneratedRegex("[A-Za-z0-9]+")]
    private static partial Regex Word();
}

using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evaluation.Datasets;

namespace RankEvolve.Evolution.Seeds;

/// <summary>Writes a seed with named constants for each of the datasets' fields and attributes.</summary>
static partial class FieldSeed
{
    public const string Name = "bm25f-fields";

    // The first field is usually the title.
    const int FirstWeight = 3;

    /// <summary>
    /// A name that every dataset has is required, so that the winner is not run without it by mistake.
    /// </summary>
    public static RankerSource For(IReadOnlyList<DatasetSpec> datasets)
    {
        var attributes = Columns(datasets, dataset => dataset.Attributes);
        var fields = Columns(datasets, dataset => dataset.Fields is [] ? ["title", "text"] : dataset.Fields);
        var model = new { Fields = fields, Attributes = attributes, HasAttributes = attributes.Count > 0 };
        return new RankerSource(Name, Mustache.Render("field-seed.txt", model));
    }

    static List<object> Columns(IReadOnlyList<DatasetSpec> datasets, Func<DatasetSpec, IReadOnlyList<string>> namesOf)
    {
        HashSet<string> used = [];
        return
        [
            .. from name in datasets.SelectMany(namesOf).Distinct()
               let stem =
                   Enumerable.Range(1, int.MaxValue).Select(n => Stem(name) + (n > 1 ? $"{n}" : "")).First(used.Add)
               select new
               {
                   Stem = stem,
                   Variable = char.ToLowerInvariant(stem[0]) + stem[1..],
                   Literal = SymbolDisplay.FormatLiteral(name, quote: true),
                   Weight = datasets.Any(one => namesOf(one) is [var first, _, ..] && first == name) ? FirstWeight : 1,
                   InAll = datasets.All(dataset => namesOf(dataset).Contains(name)),
               },
        ];
    }

    static string Stem(string name) =>
        string.Concat(Word().Matches(name).Select(word => char.ToUpperInvariant(word.Value[0]) + word.Value[1..]))
            is var stem && stem is [>= 'A', ..] ? stem : $"Column{stem}";

    [GeneratedRegex("[A-Za-z0-9]+")]
    private static partial Regex Word();
}

using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;

namespace RankEvolve.Evolution.Seeds;

/// <summary>Writes a seed with named constants for each of the datasets' fields and attributes.</summary>
static class FieldSeed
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
        return new RankerSource(Name, Embedded.Files.Render("field-seed.txt", model));
    }

    static List<object> Columns(IReadOnlyList<DatasetSpec> all, Func<DatasetSpec, IReadOnlyList<string>> namesOf) =>
    [
        .. DatasetColumn.All(all.SelectMany(namesOf)).Select(column => new
        {
            column.Stem,
            column.Variable,
            column.Literal,
            Weight = all.Any(one => namesOf(one) is [var first, _, ..] && first == column.Name) ? FirstWeight : 1,
            InAll = all.All(one => namesOf(one).Contains(column.Name)),
        }),
    ];
}

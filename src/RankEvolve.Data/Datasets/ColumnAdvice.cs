using MathNet.Numerics.Statistics;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>The fields and attributes that a corpus's first records suggest.</summary>
/// <param name="Fields">Every column of text, if that is more than is searched now.</param>
/// <param name="Attributes">The unused columns of numbers, booleans or dates.</param>
/// <param name="Warnings">About those, used or not, that would tell a ranker a document's place or id.</param>
sealed record ColumnAdvice(List<string> Fields, List<string> Attributes, List<string> Warnings)
{
    const double CloseCorrelation = 0.95;
    const int FewestToCorrelate = 5;

    public static ColumnAdvice Of(DocumentPlan plan)
    {
        var free = plan.Columns.Where(column => plan.File.UnusedColumns.Contains(column.Name)).ToList();
        var texts = TextColumns.Unused(free).ConvertAll(column => column.Name);
        var searched = plan.File.ColumnsOf("title", "text", "field");
        var advice = new ColumnAdvice(texts.Count > 0 ? [.. searched, .. texts] : [], [], []);
        var unused = free.FindAll(column => column.Distinct > 1 && column.Key != "" && !column.EndsWith("id")
            && column.Filled.TrueForAll(text => AttributeValue.Parse(text) is not null));
        foreach (var column in unused.Concat(plan.Attributes))
        {
            var followed = Follows(column, row => row) ? "the order of the file"
                : Follows(column, IdOrder(plan.Ids[0])) ? "the id"
                : null;
            if (followed is not null)
            {
                advice.Warnings.Add($"{plan.File.File}: {Place.Quote(column.Name)} merely follows {followed}, so "
                    + "as an attribute it may give the answer away.");
            }
            else if (unused.Contains(column))
            {
                advice.Attributes.Add(column.Name);
            }
        }
        return advice;
    }

    static Func<int, double> IdOrder(InputColumn ids)
    {
        var sorted = ids.Values.Select(Row.Text).Order(StringComparer.Ordinal).ToList();
        return row => ids.IsNumeric ? Row.Number(ids.Text(row)) : sorted.IndexOf(ids.Text(row));
    }

    static bool Follows(InputColumn column, Func<int, double> order)
    {
        var pairs = column.Values
            .Select((value, row) => (Value: AttributeValue.Parse(Row.Text(value)) ?? double.NaN, Order: order(row)))
            .Where(pair => !double.IsNaN(pair.Value + pair.Order))
            .ToList();
        return pairs.Count >= FewestToCorrelate && CloseCorrelation
            < Math.Abs(Correlation.Spearman(pairs.Select(pair => pair.Value), pairs.Select(pair => pair.Order)));
    }
}

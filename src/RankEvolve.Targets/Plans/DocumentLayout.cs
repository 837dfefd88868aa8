using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;

namespace RankEvolve.Targets.Plans;

/// <summary>What an attribute is in the documents. A ranker sees 1 or 0 for a boolean, and days for a date.</summary>
enum AttributeKind { Number, Boolean, Date }

/// <summary>The documents that a ranker is shipped for.</summary>
/// <param name="Analyzer">Their language.</param>
/// <param name="Fields">Their fields in order, or none for a title and a text.</param>
/// <param name="Sample">An index of them, which gives their attributes' statistics.</param>
sealed record DocumentLayout(Analyzer Analyzer, IReadOnlyList<string> Fields, SearchIndex? Sample = null)
{
    const string HitWrapper = "_source.";

    public IReadOnlyList<string> Fields { get; } = Fields.Count > 0 ? Fields : ["title", "text"];

    public IReadOnlyDictionary<string, AttributeKind> Kinds { get; init; } = new Dictionary<string, AttributeKind>();

    /// <summary>Whether their tags are to be left out of what is scored.</summary>
    public bool HasHtml { get; init; }

    public static DocumentLayout Of(SearchIndex index) => new(index.Data.Analyzer, index.Data.Fields.Names, index);

    public static DocumentLayout Of(TestCollection collection)
    {
        var reading = collection.Source?.Corpus.Plan;
        var kinds = reading?.Options.Attributes.Zip(reading.Attributes.Select(KindOf));
        return Of(collection.Index) with { Kinds = (kinds ?? []).ToDictionary() };
    }

    /// <summary>A column's name in an index. A dump of a server's hits wraps each document.</summary>
    public static string StoredName(string column)
    {
        var wrapper = column.IndexOf(HitWrapper, StringComparison.Ordinal);
        var isWrapped = wrapper == 0 || (wrapper > 0 && column[wrapper - 1] == '.');
        return isWrapped ? column[(wrapper + HitWrapper.Length)..] : column;
    }

    public AttributeKind KindOf(string attribute) => Kinds.GetValueOrDefault(attribute);

    /// <exception cref="InputException">There is no sample with that attribute.</exception>
    public double Measure(AttributeStatistic statistic)
    {
        var (attribute, name, line) = statistic;
        var column = Sample?.Data.Attributes.Select(column => column.Name).ToList().IndexOf(attribute) ?? -1;
        return column >= 0
            ? statistic.Of(Sample!.Channels.Attributes[column].Value)
            : throw new InputException(
                $"Line {line} reads the {name} of \"{attribute}\", which must be measured on your documents. "
                + $"Add --datasets, with {attribute} among the --attributes.");
    }

    static AttributeKind KindOf(InputColumn column)
    {
        var cells = column.Filled.FindAll(cell => AttributeValue.Parse(cell) is not double.NaN);
        if (cells.Count == 0 || cells.Exists(cell => Row.IsNumber(cell.Replace(',', '.'))))
            return AttributeKind.Number;
        return cells.TrueForAll(cell => char.IsLetter(cell.Trim()[0])) ? AttributeKind.Boolean : AttributeKind.Date;
    }
}

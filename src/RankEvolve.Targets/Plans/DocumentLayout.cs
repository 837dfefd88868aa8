using RankEvolve.Evaluation;

namespace RankEvolve.Targets.Plans;

/// <summary>The documents that a ranker is shipped for.</summary>
/// <param name="Analyzer">Their language.</param>
/// <param name="Fields">Their fields in order, or none for a title and a text.</param>
/// <param name="Sample">An index of them, which gives their attributes' statistics.</param>
sealed record DocumentLayout(Analyzer Analyzer, IReadOnlyList<string> Fields, SearchIndex? Sample = null)
{
    public static DocumentLayout Of(SearchIndex index) => new(index.Data.Analyzer, index.Data.Fields.Names, index);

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
}

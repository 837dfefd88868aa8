namespace RankEvolve.Targets.Plans;

/// <summary>A number that a formula reads, at this line of the ranker.</summary>
abstract record Input(int Line) : Formula
{
    public override double Compute(Func<Input, double> read) => read(this);
}

/// <summary>Count is how often the query has the term, and Score is the sum that a prior starts from.</summary>
enum StatisticKind { Tf, Length, Df, Cf, Documents, Tokens, Count, Score }

/// <summary>A statistic of one channel, or of whichever is being scored if there is none.</summary>
sealed record ChannelStatistic(StatisticKind Kind, ChannelRecipe? Channel, int Line) : Input(Line);

abstract record AttributeInput(string Attribute, int Line) : Input(Line);

/// <summary>A document's value of an attribute, or NaN if it has none.</summary>
sealed record OwnValue(string Attribute, int Line) : AttributeInput(Attribute, Line);

/// <summary>A statistic of an attribute over all documents. No engine has it, so it is measured beforehand.</summary>
sealed record AttributeStatistic(string Attribute, string Name, int Line) : AttributeInput(Attribute, Line)
{
    static readonly Dictionary<string, Func<AttributeValues, double>> All = new()
    {
        [nameof(AttributeValues.Min)] = values => values.Min,
        [nameof(AttributeValues.Max)] = values => values.Max,
        [nameof(AttributeValues.Mean)] = values => values.Mean,
        [nameof(AttributeValues.Median)] = values => values.Median,
        [nameof(AttributeValues.StandardDeviation)] = values => values.StandardDeviation,
    };

    public static bool Knows(string name) => All.ContainsKey(name);

    public double Of(AttributeValues values) => All[Name](values);
}

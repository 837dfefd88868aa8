namespace RankEvolve;

/// <summary>
/// A number for each document, such as a price or a date. Statistics leave out missing values, and are 0 if all are.
/// </summary>
public sealed class AttributeValues
{
    readonly ReadOnlyMemory<double> values;
    readonly double[] sorted;

    internal AttributeValues(ReadOnlyMemory<double> values)
    {
        this.values = values;
        sorted = Array.FindAll(values.ToArray(), value => !double.IsNaN(value));
        Array.Sort(sorted);
        if (sorted.Length == 0)
            return;
        var mean = sorted.Average();
        (Min, Max, Mean) = ((float)sorted[0], (float)sorted[^1], (float)mean);
        Median = (float)((sorted[(Count - 1) / 2] + sorted[Count / 2]) / 2);
        StandardDeviation = (float)Math.Sqrt(sorted.Average(value => (value - mean) * (value - mean)));
    }

    /// <summary>The number of documents that have a value.</summary>
    public int Count => sorted.Length;

    /// <summary>The lowest value.</summary>
    public float Min { get; }

    /// <summary>The highest value.</summary>
    public float Max { get; }

    /// <summary>The mean.</summary>
    public float Mean { get; }

    /// <summary>The median.</summary>
    public float Median { get; }

    /// <summary>The standard deviation, which may be 0.</summary>
    public float StandardDeviation { get; }

    /// <summary>A document's value, or null if it is missing.</summary>
    public float? this[int doc] => values.Span[doc] is var value && !double.IsNaN(value) ? (float)value : null;

    /// <summary>The share of values below the document's, with equal ones as half: 0 to 1, or null.</summary>
    public float? Percentile(int doc) => values.Span[doc] is var value && !double.IsNaN(value)
        ? (float)(((double)CountBelow(value) + CountBelow(Math.BitIncrement(value))) / 2 / Count)
        : null;

    int CountBelow(double value)
    {
        var (low, high) = (0, sorted.Length);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = sorted[middle] < value ? (middle + 1, high) : (low, middle);
        }
        return low;
    }
}

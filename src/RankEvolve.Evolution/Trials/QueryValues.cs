using System.IO.Compression;
using RankEvolve.Evaluation.Metrics;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evolution.Trials;

/// <summary>Some metrics' values for each query, in the order of the datasets' parts.</summary>
sealed class QueryValues(Dictionary<Metric, double[]> byMetric)
{
    public static QueryValues Of(IEnumerable<PartScore> parts, IEnumerable<Metric> metrics) => new(
        metrics.ToDictionary(metric => metric, metric => parts.SelectMany(part => part.Values(metric)).ToArray()));

    /// <summary>Deflated: the number of metrics, then each one's name, its number of values, and the doubles.</summary>
    public static QueryValues Read(byte[] bytes)
    {
        using var reader = new BinaryReader(new DeflateStream(new MemoryStream(bytes), CompressionMode.Decompress));
        return new(Enumerable.Range(0, reader.ReadInt32())
            .Select(_ => (Metric.Parse(reader.ReadString()), reader.ReadArray<double>())).ToDictionary());
    }

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        using (var writer = new BinaryWriter(new DeflateStream(bytes, CompressionLevel.Optimal)))
        {
            writer.Write(byMetric.Count);
            foreach (var (metric, values) in byMetric)
            {
                writer.Write(metric.Name);
                writer.WriteArray<double>(values);
            }
        }
        return bytes.ToArray();
    }

    /// <summary>The weighted sum of the metrics for each query.</summary>
    public double[] Blend(IEnumerable<(Metric Metric, double Weight)> terms)
    {
        var sums = new double[byMetric.Values.First().Length];
        foreach (var (metric, weight) in terms)
        {
            foreach (var (query, value) in byMetric[metric].Index())
                sums[query] += weight * value;
        }
        return sums;
    }

    /// <summary>These queries' values, and then the others'.</summary>
    public QueryValues Then(QueryValues others) =>
        new(byMetric.ToDictionary(one => one.Key, one => (double[])[.. one.Value, .. others.Blend([(one.Key, 1)])]));

    /// <summary>The values of the queries at these places.</summary>
    public QueryValues At(int[] places) =>
        new(byMetric.ToDictionary(one => one.Key, one => Array.ConvertAll(places, place => one.Value[place])));
}

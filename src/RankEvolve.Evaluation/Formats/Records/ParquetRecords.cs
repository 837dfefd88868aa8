using System.Collections;
using System.Globalization;
using System.Text;
using Parquet;
using Parquet.Serialization;

namespace RankEvolve.Evaluation.Formats;

/// <summary>Reads a Parquet file one row group at a time.</summary>
static class ParquetRecords
{
    public static IEnumerable<Node> Read(InputFile file)
    {
        using var stream = file.OpenSeekable();
        var (names, groups) = Intact(file, async () =>
        {
            await using var reader = await ParquetReader.CreateAsync(stream, leaveStreamOpen: true);
            if (reader.Metadata!.RowGroups.Any(group => group.TotalByteSize > InputLimits.RowGroupBytes))
            {
                throw new InputException(
                    $"{file.Name} has a row group of more than {InputLimits.RowGroupBytes >> 30} GB, which is the "
                    + "limit. Write it again with a smaller row group size.");
            }
            return (reader.Schema.Fields.Select(field => field.Name).ToArray(), reader.RowGroupCount);
        });

        long number = 0;
        for (var group = 0; group < groups; group++)
        {
            foreach (var row in Intact(file, () => ParquetSerializer.DeserializeUntypedAsync(stream, null, group)).Data)
            {
                var place = new Place(file.Name, ++number, "row");
                yield return new Node(
                    place, names,
                    [.. names.Select(name => row.TryGetValue(name, out var one) ? Value(one, place) : null)]);
            }
        }
    }

    static object? Value(object? value, Place place) => value switch
    {
        null or string => value,
        byte[] bytes => Encoding.UTF8.GetString(bytes),
        DateTime date => date.ToString("s", CultureInfo.InvariantCulture),
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        IDictionary map => Node.Of(place, map.Keys.Cast<object>().Select(key => ($"{key}", Value(map[key], place)))),
        IEnumerable list => list.Cast<object?>().Select(item => Value(item, place)).ToList(),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    // The library reports damage with whatever exception decoding happens to raise.
    static T Intact<T>(InputFile file, Func<Task<T>> read)
    {
        try
        {
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(
                $"{file.Name} cannot be read as Parquet ({error.Message}). Fetch or export it again.", error);
        }
    }
}

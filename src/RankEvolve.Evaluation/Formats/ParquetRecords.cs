using System.Collections;
using System.Globalization;
using System.Text;
using Parquet;
using Parquet.Serialization;

namespace RankEvolve.Evaluation.Formats;

/// <summary>Reads a Parquet file one row group at a time.</summary>
static class ParquetRecords
{
    public static IEnumerable<Fields> Read(InputFile file)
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
                var values = names.Select(name => row.TryGetValue(name, out var value) ? Value(value) : null);
                yield return new Fields(new Place(file.Name, ++number, "row"), names, [.. values]);
            }
        }
    }

    static object? Value(object? value) => value switch
    {
        null or string => value,
        byte[] bytes => Encoding.UTF8.GetString(bytes),
        IDictionary => Fields.Nested,
        IEnumerable list => list.Cast<object?>().Select(Value).ToList() is var items
            && items.TrueForAll(item => item is string or null) ? items.OfType<string>().ToArray() : Fields.Nested,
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

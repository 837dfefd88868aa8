using Apache.Arrow;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace RankEvolve.Data.Formats;

/// <summary>Streams a Parquet file, a batch of rows at a time.</summary>
static class ParquetRecords
{
    const int BatchRows = 1024;

    public static IEnumerable<Node> Read(InputFile file)
    {
        using var stream = file.OpenSeekable();
        using var reader = Intact(file, () => Open(stream));
        using var batches = Intact(file, () =>
        {
            CheckSize(file, reader);
            return reader.GetRecordBatchReader();
        });

        long number = 0;
        while (Intact(file, Next) is { } nodes)
        {
            foreach (var node in nodes)
                yield return node;
        }

        // A batch's memory is the library's, so its values are copied before it is released.
        List<Node>? Next()
        {
            using var batch = batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult();
            return batch is null ? null : Nodes(batch);
        }

        List<Node> Nodes(RecordBatch batch)
        {
            string[] names = [.. batch.Schema.FieldsList.Select(field => field.Name)];
            var (columns, nodes) = (batch.Arrays.ToArray(), new List<Node>());
            for (var row = 0; row < batch.Length; row++)
            {
                var place = new Place(file.Name, ++number, "row");
                nodes.Add(new Node(place, names, [.. columns.Select(column => ArrowValues.At(column, row, place))]));
            }
            return nodes;
        }
    }

    static FileReader Open(Stream stream)
    {
        using var pages = ReaderProperties.GetDefaultReaderProperties();
        pages.EnablePageChecksumVerification();
        using var arrow = ArrowReaderProperties.GetDefault();
        (arrow.BatchSize, arrow.PreBuffer, arrow.UseThreads) = (BatchRows, false, false);

        // In nanoseconds, which is the default, Spark's dates after 2262 wrap around.
        arrow.CoerceInt96TimestampUnit = Apache.Arrow.Types.TimeUnit.Millisecond;
        return new FileReader(stream, pages, arrow, leaveOpen: true);
    }

    static void CheckSize(InputFile file, FileReader reader)
    {
        using var parquet = reader.ParquetReader;
        for (var at = 0; at < reader.NumRowGroups; at++)
        {
            using var group = parquet.RowGroup(at);
            if (group.MetaData.TotalByteSize > InputLimits.RowGroupBytes)
            {
                throw new InputException(
                    $"{file.Name} has a row group of more than {InputLimits.RowGroupBytes >> 30} GB, which is the "
                    + "limit. Write it again with a smaller row group size.");
            }
        }
    }

    // The library reports damage with whatever exception decoding happens to raise.
    static T Intact<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(
                $"{file.Name} cannot be read as Parquet ({error.Message}). Fetch or export it again.", error);
        }
    }
}

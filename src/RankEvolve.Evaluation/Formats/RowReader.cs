namespace RankEvolve.Evaluation.Formats;

/// <summary>Streams the rows of a file in any supported format. Text formats are told by content, not name.</summary>
static class RowReader
{
    public static IEnumerable<Row> Read(
        InputFile file, Schema schema, IReadOnlyDictionary<string, string> columns, Action<string> warn)
    {
        var binder = new ColumnBinder(schema, columns, warn);
        return Records(file, binder, warn).Select(binder.Bind);
    }

    static IEnumerable<Fields> Records(InputFile file, ColumnBinder binder, Action<string> warn) =>
        file.Extension switch
        {
            ".parquet" => ParquetRecords.Read(file),
            ".xlsx" or ".xls" or ".ods" or ".numbers" =>
                throw new InputException($"{file.Name} is a workbook. Save the sheet as CSV and name that file."),
            ".bz2" or ".xz" or ".zst" or ".7z" or ".rar" or ".z" =>
                throw new InputException($"{file.Name}: only gzip, zip and tar are unpacked. Unpack it first."),
            _ when Archive.IsArchive(file) =>
                throw new InputException($"{file.Name}: archives nest at most two deep. Unpack the outer one."),
            _ => TextRecords(file, binder, warn),
        };

    static IEnumerable<Fields> TextRecords(InputFile file, ColumnBinder binder, Action<string> warn)
    {
        using var input = new TextInput(file, warn);
        input.Widen();
        var start = input.Window.TrimStart(" \t\r\n"u8);
        var delimited = file.Extension is ".csv" or ".tsv";
        var records = start switch
        {
            _ when file.Extension is ".json" or ".jsonl" or ".ndjson" => JsonRecords.Read(input, binder),
            [(byte)'{' or (byte)'[', ..] when !delimited => JsonRecords.Read(input, binder),
            [(byte)'<', ..] when !delimited => TrecRecords.Read(input, binder.Schema),
            _ => DelimitedRecords.Read(input, binder, warn),
        };
        foreach (var record in records)
            yield return record;
    }
}

using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace RankEvolve.Data.Formats;

/// <summary>Streams the sheet of an .xlsx workbook that holds one kind of record.</summary>
static class WorkbookRecords
{
    const int PreviewRows = 20;

    // The library asks for Windows-1252 as it starts.
    static WorkbookRecords() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static IEnumerable<Row> Read(InputFile file, FileAccount account)
    {
        using var stream = file.OpenSeekable();
        using var reader = Intact(file, () => Open(file, stream));
        var sheets = Intact(file, () => Preview(reader, file));
        if (Choose(sheets, account) is not { } chosen)
            yield break;
        foreach (var other in sheets.Where(sheet => sheet != chosen && !account.IsWholeDataset))
            account.Skip(
                $"the sheet {Place.Quote(other.Name)}", warn: account.Schema.Fits(other.Header(account.Schema)));

        account.Layout = $"workbook, sheet {Place.Quote(chosen.Name)}";
        Intact(file, () =>
        {
            reader.Reset();
            while (reader.Name != chosen.Name && reader.NextResult())
                continue;
            return reader;
        });
        var at = Header.Find(chosen.Rows, account.Schema);
        var names = at < 0 ? Row.Numbered(chosen.Rows.Max(Header.Width)) : chosen.Rows[at];
        foreach (var (place, cells) in Rows(reader, file).Skip(at + 1).Where(row => !row.Cells.SequenceEqual(names)))
            yield return new Row(place, names, [.. cells.Take(names.Length)]);
    }

    static IExcelDataReader Open(InputFile file, Stream stream)
    {
        // The library checks neither how far a part expands nor its checksum.
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            InputLimits.CheckEntries(file.Name, zip.Entries.Count);
            InputLimits.CheckExpansion(file.Name, file.Length, zip.Entries.Sum(entry => (double)entry.Length));
            foreach (var entry in zip.Entries)
            {
                using var part = new UnpackedStream(entry.Open(), file.Name, file.Length, entry.Crc32);
                part.CopyTo(Stream.Null);
            }
        }
        stream.Position = 0;
        return ExcelReaderFactory.CreateOpenXmlReader(stream);
    }

    static List<Sheet> Preview(IExcelDataReader reader, InputFile file)
    {
        var sheets = new List<Sheet>();
        do
        {
            var first = Rows(reader, file).Take(PreviewRows).Select(row => row.Cells);
            sheets.Add(new Sheet(reader.Name, reader.VisibleState is "hidden" or "veryhidden", [.. first]));
        }
        while (reader.NextResult());
        return sheets.FindAll(sheet => sheet.Rows.Count > 0);
    }

    /// <summary>By its name, or else by its header. A hidden sheet counts only if none in view fits.</summary>
    static Sheet? Choose(List<Sheet> sheets, FileAccount account)
    {
        var schema = account.Schema;
        Schema[] kinds = [Schema.Documents, Schema.Queries, Schema.Judgments];
        var named = sheets.FindAll(sheet => schema.IsListName(sheet.Name));
        if (account.IsWholeDataset && schema.Kind == FileKind.Queries)
            return named.MinBy(sheet => sheet.IsHidden);
        var unclaimed = sheets.FindAll(sheet => !kinds.Any(kind => kind.IsListName(sheet.Name)));
        var fitting = unclaimed.Where(sheet => schema.Fits(sheet.Header(schema)));
        var likely = named.Concat(fitting).ToList();

        // Columns with unusual names in view may well be the newer data.
        var inView = likely.Find(sheet => !sheet.IsHidden)
            ?? (account.IsWholeDataset ? null : unclaimed.Find(sheet => !sheet.IsHidden && sheet.Rows.Count > 1));
        return inView ?? likely.Concat(unclaimed).Concat(sheets).FirstOrDefault();
    }

    static IEnumerable<(Place Place, string[] Cells)> Rows(IExcelDataReader reader, InputFile file)
    {
        var sheet = $"{file.Name}, sheet {Place.Quote(reader.Name ?? "")}";
        var merges = (reader.MergeCells ?? []).Where(range => range.ToRow > range.FromRow).ToLookup(one => one.FromRow);
        var merged = new Dictionary<int, (int LastRow, string Text)>();
        for (var number = 1; Intact(file, () => reader.Read() ? Cells(reader) : null) is { } cells; number++)
        {
            var place = new Place(sheet, number, "row");
            if (number > InputLimits.SheetRows)
                throw place.Error("a sheet cannot be this long. Save the workbook again.");
            foreach (var range in merges[number - 1].Where(range => range.FromColumn < cells.Length))
                merged[range.FromColumn] = (range.ToRow + 1, cells[range.FromColumn]);
            if (Header.Width(cells) == 0)
                continue;

            // Only the first row of a merged cell holds what all of them show.
            foreach (var (column, cell) in merged.Where(one => one.Value.LastRow >= number))
                cells[column] = cell.Text;
            yield return (place, cells);
        }
    }

    static string[] Cells(IExcelDataReader reader) =>
    [
        .. Enumerable.Range(0, reader.FieldCount).Select(column => reader.GetValue(column) switch
        {
            DateTime date => date.ToString("s", CultureInfo.InvariantCulture),
            double number when double.IsInteger(number) => Whole(number, reader.GetNumberFormatString(column)),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        }),
    ];

    // An id that shows as 000123 is stored as 123.
    static string Whole(double number, string? format)
    {
        var digits = format is not null && format.All(c => c == '0') ? format.Length : 0;
        return number.ToString("F0", CultureInfo.InvariantCulture).PadLeft(number < 0 ? 0 : digits, '0');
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
                $"{file.Name} cannot be read as a workbook ({error.Message}). "
                + "Save it again without a password, or save the sheet as CSV.",
                error);
        }
    }

    sealed record Sheet(string Name, bool IsHidden, List<string[]> Rows)
    {
        public string[] Header(Schema schema) => Rows[Math.Max(0, Formats.Header.Find(Rows, schema))];
    }
}

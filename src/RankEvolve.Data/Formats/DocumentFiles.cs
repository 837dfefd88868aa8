namespace RankEvolve.Data.Formats;

/// <summary>Streams a corpus: one file of records, many such files, or one document to a page.</summary>
/// <param name="files">Those that hold the documents.</param>
/// <param name="read">Streams a file's records.</param>
/// <param name="account">What is looked for in them.</param>
sealed class DocumentFiles(
    IReadOnlyList<InputFile> files, Func<InputFile, FileAccount, IEnumerable<Row>> read, FileAccount account)
{
    const int SampledRows = 500;
    const int SampledCharacters = 4 << 20;

    public string Name => account.File;

    /// <summary>How much of the files the latest enumeration has read, from 0 to 1.</summary>
    public double Share { get; private set; }

    /// <summary>
    /// The files of a folder that hold its documents: its pages or its record files, whichever are more.
    /// </summary>
    public static List<InputFile> Choose(IReadOnlyList<InputFile> files, Action<string> warn)
    {
        var pages = files.Where(PageRecord.IsPage).ToList();
        var records = files.Where(file => file.Extension == "" || RecordReader.Extensions.Contains(file.Extension))
            .ToList();
        var chosen = pages.Count > records.Count ? pages : RecordReader.WithoutWorkbookCopies(records);
        if (files.Except(chosen).ToList() is [var example, ..] skipped)
            warn($"{skipped.Count:N0} files are of another kind and not read, such as {example.Name}.");
        return chosen;
    }

    /// <summary>A page as one record, and any other file as its records.</summary>
    public static IEnumerable<Row> PageOrRecords(InputFile file, FileAccount account)
    {
        if (!PageRecord.IsPage(file) || PageRecord.Read(file, account.Warn) is not { } page)
            return Named(RecordReader.Read(file, account), file);
        account.Layout = "one document a file";
        return [page];
    }

    /// <summary>Null if there are no records.</summary>
    public DocumentPlan? Infer(DocumentOptions options) =>
        SampleRows(options) is [_, ..] rows ? DocumentRoles.Infer(new InputTable(rows, account), options) : null;

    public KnownIds Ids(DocumentPlan plan) => new(plan.Ids, () => Values(plan.Ids)) { File = plan.File };

    public IEnumerable<Document> Read(DocumentPlan plan) => Rows().Select(new DocumentBinder(plan).Bind);

    /// <summary>A file's only record goes by the file's name, if nothing in it could be its id.</summary>
    static IEnumerable<Row> Named(IEnumerable<Row> rows, InputFile file)
    {
        using var each = rows.GetEnumerator();
        if (!each.MoveNext())
            yield break;
        var (first, more) = (each.Current, each.MoveNext());
        var isNamed = more || file.Extension is not (".json" or ".xml")
            || InputColumn.Of([first]).Exists(DocumentRoles.IsCalledId);
        var id = Path.ChangeExtension(file.RelativePath, null);
        yield return isNamed ? first : new Row(first.Place, ["id", .. first.Names], [id, .. first.Values]);
        for (; more; more = each.MoveNext())
            yield return each.Current;
    }

    /// <summary>The first records, and the first that has each column which the user named and they lack.</summary>
    List<Row> SampleRows(DocumentOptions options)
    {
        var (rows, size) = (new List<Row>(), 0L);
        foreach (var row in Rows())
        {
            rows.Add(row);
            size += row.Values.Sum(value => Row.Text(value).Length);
            if (rows.Count == SampledRows || (size > SampledCharacters && rows.Count > 2))
                break;
        }
        var named = options.Columns.Values.Concat(options.Fields).Concat(options.Attributes);
        var mayDiffer = account.Header is null || files.Count > 1;
        foreach (var path in named.Where(path => mayDiffer && path != Schema.NoColumn))
        {
            if (ColumnPath.Absent(path, [.. rows.SelectMany(row => row.Names).Distinct()]) is { } absent)
                rows.AddRange(Rows().Where(row => ColumnPath.Absent(absent, row.Names) is null).Take(1));
        }
        return rows;
    }

    public IEnumerable<Row> Rows()
    {
        var (total, done, count) = (Math.Max(1.0, files.Sum(file => file.Length)), 0L, 0L);
        foreach (var file in files)
        {
            Stream? stored = null;
            foreach (var row in read(file with { OpenStored = () => stored = file.OpenStored() }, account))
            {
                if (count++ % 256 == 0)
                    Share = (done + file.Length * ShareOf(stored)) / total;
                yield return row;
            }
            done += file.Length;
        }
        Share = 1;

        static double ShareOf(Stream? stream) =>
            stream is { CanSeek: true } or UnpackedStream { Size: not null } && stream.Length > 0
                ? (double)stream.Position / stream.Length
                : 0;
    }

    IEnumerable<string[]> Values(IReadOnlyList<InputColumn> columns) => Rows().Select(row => columns
        .Select(column => Row.Text(Array.IndexOf(row.Names, column.Name) is var at and >= 0
            ? row.Values[at]
            : ColumnPath.Value(row, ColumnPath.Find(column.Name, row.Names))))
        .ToArray());
}

namespace RankEvolve.Evaluation.Formats;

/// <summary>Reads a corpus: one file of records, many such files, or one document to a page.</summary>
sealed class DocumentFiles
{
    const int SampledRows = 500;
    const int SampledCharacters = 4 << 20;

    readonly Func<InputFile, FileAccount, IEnumerable<Row>> read;
    readonly IReadOnlyList<InputFile> files;
    DocumentOptions options, hashed;

    /// <param name="files">Those that hold the documents.</param>
    /// <param name="read">Streams a file's records.</param>
    /// <param name="options">What the user has said.</param>
    /// <param name="account">Told how the columns are read, which is decided here on the first records.</param>
    public DocumentFiles(
        IReadOnlyList<InputFile> files,
        Func<InputFile, FileAccount, IEnumerable<Row>> read,
        DocumentOptions options,
        FileAccount account)
    {
        (this.files, this.read, this.options, hashed, Account) = (files, read, options, options, account);
        var size = 0L;
        var rows = Rows().Take(SampledRows)
            .TakeWhile(
                (row, i) => (size += row.Values.Sum(value => Row.Text(value).Length)) < SampledCharacters || i < 3)
            .ToList();
        if (rows.Count == 0)
            return;

        Sample = new InputTable(rows, account);
        foreach (var (role, column) in DocumentRoles.Bind(Sample, options))
            Use(role, column, isHashed: Sample.HasHeader || Sample.Columns.Count > 3);
        var id = Sample.At(account.Roles.First(choice => choice.Role == "id").Column);
        List<InputColumn> ids = [id, .. options.Columns.ContainsKey("id") ? [] : DocumentRoles.Ids(Sample.Free)];
        Ids = new KnownIds(ids, () => Values(ids));
    }

    public FileAccount Account { get; }

    /// <summary>The first records, unless there are none.</summary>
    public InputTable? Sample { get; }

    public KnownIds? Ids { get; }

    /// <summary>How much of the files the latest enumeration has read, from 0 to 1.</summary>
    public double Share { get; private set; }

    /// <summary>What, beside the files' bytes, decides the documents.</summary>
    public IEnumerable<string> Keys => hashed.Keys;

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
            return RecordReader.Read(file, account);
        account.Layout = "one document a file";
        return [page];
    }

    /// <summary>Names documents by the column that the judgments turned out to mean.</summary>
    public void UseId(string column)
    {
        var former = Account.Roles.FindIndex(choice => choice.Role == "id");
        Account.Warn($"{Account.File}: documents are named by {Place.Quote(column)}, which the judgments refer to, "
            + $"and not by {Place.Quote(Account.Roles[former].Column)}.");
        Account.UnusedColumns.Remove(column);
        Account.UnusedColumns.Add(Account.Roles[former].Column);
        Account.Roles[former] = new RoleChoice("id", column, "the judgments refer to its values");
        Use("id", column, isHashed: true);
    }

    public IEnumerable<Document> Read()
    {
        var binder = new DocumentBinder(options);
        foreach (var row in Rows())
            yield return binder.Bind(row);
    }

    void Use(string role, string column, bool isHashed)
    {
        options = options.With(role, column);
        hashed = isHashed ? hashed.With(role, column) : hashed;
    }

    IEnumerable<Row> Rows()
    {
        var (total, done, count) = (Math.Max(1.0, files.Sum(file => file.Length)), 0L, 0L);
        foreach (var file in files)
        {
            Stream? stored = null;
            foreach (var row in read(file with { OpenStored = () => stored = file.OpenStored() }, Account))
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

    IEnumerable<string[]> Values(List<InputColumn> columns) => Rows().Select(row => columns
        .Select(column => Row.Text(Array.IndexOf(row.Names, column.Name) is var at and >= 0
            ? row.Values[at]
            : ColumnPath.Value(row, ColumnPath.Find(column.Name, row.Names))))
        .ToArray());
}

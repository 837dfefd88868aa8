namespace RankEvolve.Data.Formats;

/// <summary>The ids that judgments may be naming: those in a corpus's columns, or in a run.</summary>
/// <param name="columns">The first values of each column that could be the id, the one in use first.</param>
/// <param name="read">Streams every record's value in each of those columns.</param>
sealed class KnownIds(IReadOnlyList<InputColumn> columns, Func<IEnumerable<string[]>> read)
{
    public IReadOnlyList<InputColumn> Columns => columns;

    /// <summary>The corpus's file. Null for a run.</summary>
    public FilePlan? File { get; init; }

    /// <summary>Whether there may be other documents, as there are beside a run's.</summary>
    public bool IsPartial { get; private init; }

    public static KnownIds Of(IEnumerable<string> ids) =>
        new([new InputColumn("", [.. ids.Take(1000)])], () => ids.Select(id => new[] { id })) { IsPartial = true };

    /// <summary>The same ids, read once at most.</summary>
    public KnownIds Remembering()
    {
        var all = new Lazy<List<string[]>>(() => [.. read()]);
        return new KnownIds(columns, () => all.Value) { File = File };
    }

    /// <summary>The configuration that makes one of the columns the documents' id.</summary>
    public Remedy NamedBy(InputColumn id) =>
        new(FileKind.Documents, File!.File, new Dictionary<string, string>(File.Schema.Named) { ["id"] = id.Name });

    /// <summary>One spelling for ids that look the same, or differ only by a spreadsheet's ".0" or guard.</summary>
    public static string Canonical(string id) =>
        id.AsSpan().TrimEnd('0') is [.. var whole, '.'] && id[^1] == '0' && !whole.IsEmpty
            && !whole.ContainsAnyExceptInRange('0', '9')
            ? whole.ToString()
            : UnicodeText.Composed(CsvCell.Unguarded(id));

    /// <summary>The other ways in which a file may have written the same id.</summary>
    public static IEnumerable<string> Spellings(string id)
    {
        var canonical = Canonical(id);
        List<string> forms = [canonical, UnicodeText.Decomposed(canonical)];
        if (canonical.All(char.IsAsciiDigit))
            forms.Add($"{canonical}.0");

        // Judgments may name a page without its extension.
        return forms.Concat(forms.SelectMany(form => PageRecord.Extensions.Select(extension => form + extension)));
    }

    /// <summary>The document that has the id, however it is spelt, or -1.</summary>
    public static int Find(SearchIndex index, string id) => index.Find(id) is var doc and >= 0
        ? doc
        : Spellings(id).Select(index.Find).FirstOrDefault(other => other >= 0, -1);

    /// <summary>Whether two columns are made of the same sorts of character, which is much cheaper to learn.</summary>
    public static bool LookAlike(InputColumn one, InputColumn other) => Shapes(one).Overlaps(Shapes(other));

    /// <summary>Whether a record has one of these as its id.</summary>
    public bool HasAny(HashSet<string> ids) => ids.Count > 0 && read().Any(record => record.Any(ids.Contains));

    /// <summary>For each column, the record that has each wanted id. It reads all the records.</summary>
    public Dictionary<string, long>[] Locate(IEnumerable<string> wanted)
    {
        var sought = wanted.Select(Canonical).ToHashSet();
        var found = columns.Select(_ => new Dictionary<string, long>()).ToArray();
        long record = 0;
        foreach (var ids in read())
        {
            record++;
            for (var at = 0; at < ids.Length; at++)
            {
                if (Canonical(ids[at]) is var id && (sought.Contains(id) || sought.Contains(id = WithoutExtension(id))))
                    found[at].TryAdd(id, record);
            }
        }
        return found;
    }

    static string WithoutExtension(string id) =>
        id.LastIndexOf('.') is var dot and > 0 && PageRecord.Extensions.Contains(id[dot..]) ? id[..dot] : id;

    static HashSet<(bool, bool, bool)> Shapes(InputColumn column) =>
    [
        .. column.Values.SelectMany(CellList.Of).Take(1000).Select(id => WithoutExtension(Canonical(id)))
            .Select(id => (id.Any(char.IsLetter), id.Contains('/'), id.Contains(' '))),
    ];
}

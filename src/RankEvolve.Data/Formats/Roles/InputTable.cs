namespace RankEvolve.Data.Formats;

/// <summary>Rows held by column while their roles are found. It tells the account each choice.</summary>
sealed class InputTable
{
    public const string ByName = "by its name";
    public const string ByUser = "named in the configuration";

    readonly HashSet<string> taken = [];

    public InputTable(List<Row> rows, FileAccount account)
    {
        (Rows, Account, Columns) = (rows, account, InputColumn.Of(rows));
        account.Sample = rows[0];
        account.UnusedColumns.AddRange(Columns.Select(column => column.Name).Where(name => Schema.Key(name) != ""));
        foreach (var path in Schema.Named.Values.Where(path => path != Schema.NoColumn))
            Reserve(path);
    }

    public List<Row> Rows { get; }

    public List<InputColumn> Columns { get; }

    public FileAccount Account { get; }

    public Schema Schema => Account.Schema;

    public bool HasHeader => !Rows[0].Names.SequenceEqual(Row.Numbered(Rows[0].Names.Length));

    /// <summary>Those that have no role yet.</summary>
    public List<InputColumn> Free => Columns.FindAll(column => !taken.Contains(column.Name));

    /// <summary>The column that the user named for a role, if any.</summary>
    public InputColumn? Named(string role) =>
        Schema.Named.GetValueOrDefault(role) is { } path and not Schema.NoColumn ? Take(role, At(path), ByUser) : null;

    /// <summary>The free columns with one of the role's names, or none if the user has decided the role.</summary>
    public List<InputColumn> Candidates(string role) =>
        Schema.Named.ContainsKey(role) ? [] : InputColumn.Called(Free, Schema[role].Names);

    /// <summary>The column that the user named, or else the first with one of the role's names.</summary>
    public InputColumn? Bind(string role) => Named(role) ?? Take(role, Candidates(role).FirstOrDefault(), ByName);

    /// <summary>The column that a path names, or several as one.</summary>
    public InputColumn At(string path) => Reserve(path) is [var only]
        ? only
        : new InputColumn(path, [.. Rows.Select(row => ColumnPath.Value(row, ColumnPath.Find(path, row.Names)))]);

    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(column))]
    public InputColumn? Take(string role, InputColumn? column, string why)
    {
        if (column is null)
            return null;
        if (Rows[0].Names.Count(name => name.Trim().Equals(column.Name.Trim(), StringComparison.OrdinalIgnoreCase)) > 1
            && Schema.Key(column.Name) != "")
        {
            throw Error($"two columns are called {Place.Quote(column.Name)}. Rename one of them.");
        }
        taken.Add(column.Name);
        Account.UnusedColumns.Remove(column.Name);
        Account.Roles.Add(new RoleChoice(role, column.Name, why));
        return column;
    }

    public InputException Error(string message) => (Account.Header ?? Rows[0].Place).Error(message);

    public InputException Lacks(string role) => Error(HasHeader
        ? $"none of {InputColumn.List(Columns)} is a usual name for the {role} column, and their values do not tell. "
            + Account.Advice(role)
        : $"there is no header, and the values do not tell which of {Columns.Count} columns is the {role}. Add a "
            + $"header, or give each column's number in a configuration, under {Schema.Name}: columns.");

    public InputException Undecided(string role, IEnumerable<InputColumn> readings) =>
        Error($"{InputColumn.List(readings, " and ")} could each be the {role} column. {Account.Advice(role)}");

    List<InputColumn> Reserve(string path)
    {
        string[] names = [.. Columns.Select(column => column.Name)];
        if (ColumnPath.Absent(path, names) is { } absent)
        {
            throw Error(
                $"there is no column \"{absent}\" among {InputColumn.List(Columns)}.{Spelling.Suggest(absent, names)}");
        }
        List<InputColumn> found = [.. ColumnPath.Find(path, names).Select(at => Columns[at])];
        taken.UnionWith(found.Select(column => column.Name));
        Account.UnusedColumns.RemoveAll(taken.Contains);
        return found;
    }
}

namespace RankEvolve.Data.Formats;

/// <summary>Rows held by column while their roles are inferred. Each choice extends <see cref="Plan"/>.</summary>
sealed class InputTable
{
    public const string ByName = "by its name";
    public const string ByUser = "named in the configuration";

    readonly HashSet<string> taken = [];
    readonly Place header;

    public InputTable(List<Row> rows, FileAccount account)
    {
        (Rows, Columns) = (rows, InputColumn.Of(rows));
        (header, IsSpaced, Warn) = (account.Header ?? rows[0].Place, account.IsSpaced, account.Warn);
        Plan = new FilePlan(account.Schema, account.File, account.Layout, rows[0], account.IsWholeDataset)
        {
            UnusedColumns = [.. Columns.Select(column => column.Name).Where(name => Schema.Key(name) != "")],
            Unread = [.. account.Unread],
        };
        foreach (var path in Schema.Named.Values.Where(path => path != Schema.NoColumn))
            Reserve(path);
    }

    public List<Row> Rows { get; }

    public List<InputColumn> Columns { get; }

    public FilePlan Plan { get; private set; }

    public Action<string> Warn { get; }

    public bool IsSpaced { get; }

    public Schema Schema => Plan.Schema;

    public string File => Plan.File;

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
        Note(role, column, why);
        return column;
    }

    public void Note(string role, InputColumn column, string why) => Plan = Plan with
    {
        Roles = Plan.Roles.Add(new RoleChoice(role, column.Name, why)),
        UnusedColumns = Plan.UnusedColumns.Remove(column.Name),
    };

    public void Skip(string rows, bool warn)
    {
        Plan = Plan with { Unread = Plan.Unread.Add(rows) };
        if (warn)
            Warn($"{File}: not read: {rows}.");
    }

    public InputException Error(string message) => header.Error(message);

    /// <summary>A refusal that a configuration settles, in any of several ways.</summary>
    public InputException Error(string message, IEnumerable<Remedy> remedies) =>
        new($"{header}: {message}") { Remedies = Plan.IsWholeDataset ? [] : [.. remedies] };

    public Remedy Naming(params IEnumerable<(string Role, string Column)> roles)
    {
        var columns = new Dictionary<string, string>(Schema.Named);
        foreach (var (role, column) in roles)
            columns[role] = column;
        return new Remedy(Schema.Kind, File, columns);
    }

    /// <summary>Asks the user which of some columns, or none, has a role.</summary>
    public InputException Asks(string doubt, string role, params IEnumerable<string> columns)
    {
        // A configuration cannot name the columns of a file that is a dataset in itself.
        var advice = Plan.IsWholeDataset
            ? $"Call the right one {Place.Quote(Schema[role].Usual[0])}, and delete any others."
            : $"Name it in a configuration, under {Schema.Name}: columns: {role}.";
        return Error($"{doubt} {advice}", columns.Select(column => Naming((role, column))));
    }

    public InputException Lacks(string role)
    {
        if (HasHeader)
        {
            var names = InputColumn.List(Columns);
            return Asks(
                $"none of {names} is a usual name for the {role} column, and their values do not tell.",
                role,
                Remedy.Blank);
        }
        return Error(
            $"there is no header, and the values do not tell which of {Columns.Count} columns is the {role}. Add a "
            + $"header, or give each column's number in a configuration, under {Schema.Name}: columns.",
            [Naming(Schema.Required.Select(group => (group.Split('|')[0], Remedy.Blank)))]);
    }

    public InputException Undecided(string role, IEnumerable<InputColumn> readings) => Asks(
        $"{InputColumn.List(readings, " and ")} could each be the {role} column.",
        role,
        readings.Select(column => column.Name));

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
        Plan = Plan with { UnusedColumns = Plan.UnusedColumns.RemoveAll(taken.Contains) };
        return found;
    }
}

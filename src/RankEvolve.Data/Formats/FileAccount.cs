namespace RankEvolve.Data.Formats;

/// <summary>A column's role, and the evidence for it.</summary>
sealed record RoleChoice(string Role, string Column, string Why);

/// <summary>What was looked for in a file, and what came of it. Each stage of reading adds what it decided.</summary>
sealed class FileAccount(Schema schema, string file, Action<string> warn)
{
    /// <summary>Ends a message about a reading that is in doubt.</summary>
    public const string SeeInspect = "`rankevolve inspect` shows what was read.";

    readonly HashSet<string> said = [];

    public Schema Schema => schema;

    public string File => file;

    /// <summary>The container, or the dialect if it has one.</summary>
    public string Layout { get; set; } = "";

    /// <summary>Whether the one file holds documents, queries and judgments.</summary>
    public bool IsWholeDataset { get; init; }

    public List<RoleChoice> Roles { get; } = [];

    /// <summary>Where the columns are named, if that is not in each record.</summary>
    public Place? Header { get; set; }

    public Row? Sample { get; set; }

    public List<string> UnusedColumns { get; } = [];

    /// <summary>The sheets, lists and rows that were passed over.</summary>
    public List<string> Unread { get; } = [];

    /// <summary>For what could change a result.</summary>
    public void Warn(string message)
    {
        if (said.Add(message))
            warn(message);
    }

    public void Skip(string what, bool warn)
    {
        if (!Unread.Contains(what))
            Unread.Add(what);
        if (warn)
            Warn($"{file}: not read: {what}.");
    }

    /// <summary>Asks the user to name a column.</summary>
    public string Advice(string role) =>
        $"Name it in a configuration, under {schema.Name}: columns: {role}. {SeeInspect}";
}

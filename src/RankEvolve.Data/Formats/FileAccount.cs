namespace RankEvolve.Data.Formats;

/// <summary>What is looked for in a file, and what its reader notes while it cuts the file into rows.</summary>
sealed class FileAccount(Schema schema, string file, Action<string> warn)
{
    readonly HashSet<string> said = [];

    public Schema Schema => schema;

    public string File => file;

    /// <summary>Whether the one file holds documents, queries and judgments.</summary>
    public bool IsWholeDataset { get; init; }

    /// <summary>The container, or the dialect if it has one.</summary>
    public string Layout { get; set; } = "";

    /// <summary>Whether spaces part the cells, as in TREC's judgments.</summary>
    public bool IsSpaced { get; set; }

    /// <summary>Where the columns are named, if that is not in each record.</summary>
    public Place? Header { get; set; }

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
}

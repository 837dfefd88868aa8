namespace RankEvolve.Data.Formats;

/// <summary>How a corpus's records become documents, as inferred from the first of them.</summary>
/// <param name="File">The choices, with their reasons.</param>
/// <param name="Options">What the user said, and the roles that no usual name settles.</param>
/// <param name="Hashed">Those of the options that a stored fingerprint covers.</param>
/// <param name="Columns">The first records' columns.</param>
/// <param name="Ids">The columns that could name a document, the one in use first.</param>
/// <param name="Attributes">The columns that the user named as such.</param>
sealed record DocumentPlan(
    FilePlan File,
    DocumentOptions Options,
    DocumentOptions Hashed,
    IReadOnlyList<InputColumn> Columns,
    IReadOnlyList<InputColumn> Ids,
    IReadOnlyList<InputColumn> Attributes)
{
    /// <summary>The same plan, with documents named by the column that the judgments turned out to mean.</summary>
    public DocumentPlan NamedBy(string column)
    {
        var former = File.Roles.First(choice => choice.Role == "id");
        var file = File with
        {
            Roles = File.Roles.Replace(former, new RoleChoice("id", column, "the judgments refer to its values")),
            UnusedColumns = File.UnusedColumns.Remove(column).Add(former.Column),
        };
        return this with
        {
            File = file,
            Options = Options.With("id", column),
            Hashed = Hashed.With("id", column),
            Ids = [.. Ids.OrderBy(id => id.Name != column)],
        };
    }
}

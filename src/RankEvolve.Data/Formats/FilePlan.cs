using System.Collections.Immutable;

namespace RankEvolve.Data.Formats;

/// <summary>A column's role, and the evidence for it.</summary>
sealed record RoleChoice(string Role, string Column, string Why);

/// <summary>How a file is to be read, in the terms that <c>inspect</c> prints and a configuration pins.</summary>
sealed record FilePlan(Schema Schema, string File, string Layout, Row Sample, bool IsWholeDataset)
{
    /// <summary>Ends a message about a reading that is in doubt.</summary>
    public const string SeeInspect = "`rankevolve inspect` shows what was read.";

    public ImmutableList<RoleChoice> Roles { get; init; } = [];

    public ImmutableList<string> UnusedColumns { get; init; } = [];

    /// <summary>The sheets, lists and rows that are passed over.</summary>
    public ImmutableList<string> Unread { get; init; } = [];

    public bool Has(string role) => ColumnsOf(role).Any();

    public IEnumerable<string> ColumnsOf(params string[] roles) =>
        from role in roles from choice in Roles where choice.Role == role select choice.Column;
}

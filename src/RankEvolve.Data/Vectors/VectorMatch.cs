using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Vectors;

/// <summary>Gives each of a dataset's documents, or each of its queries, its row of a table.</summary>
/// <param name="Kind">"documents" or "queries".</param>
/// <param name="InFileOrder">The ids of all that the dataset's files hold, for rows that have none.</param>
/// <param name="Count">How many need a vector. They are numbered from 0.</param>
/// <param name="Find">The number of an id, or -1.</param>
/// <param name="IdOf">The id of a number.</param>
/// <param name="IsBlank">Whether it has no text, so that zeros, or nothing, may stand for its vector.</param>
sealed record VectorMatch(
    string Kind,
    IEnumerable<string> InFileOrder,
    int Count,
    Func<string, int> Find,
    Func<int, string> IdOf,
    Func<int, bool> IsBlank)
{
    /// <summary>Whether the dataset's own files repeat ids. Then the first row of an id counts, as there.</summary>
    public bool MayRepeat { get; init; }

    /// <exception cref="InputException">A vector is wrong, or one is missing.</exception>
    public IEnumerable<(int Number, float[] Vector)> Read(VectorTable table)
    {
        var found = new bool[Count];
        var strangers = new List<string>();
        var dimensions = 0;
        var first = "";
        foreach (var (place, id, values) in WithIds(table))
        {
            var number = NumberOf(id!);
            if (number < 0 && strangers.Count < 3)
                strangers.Add(id!);
            if (number >= 0 && found[number] && !MayRepeat)
                throw place.Error($"{Place.Quote(id!)} already has a vector. Keep one of the two.");
            if (number < 0 || found[number] || (IsBlank(number) && UnitVector.IsZero(values)))
                continue;

            if (VectorRow.Fault(values) is { } fault)
                throw place.Error($"the vector of {Place.Quote(id!)} {fault}. Embed its text again.");
            if (dimensions == 0)
                (dimensions, first) = (values.Length, id!);
            if (values.Length != dimensions)
            {
                throw place.Error($"the vector of {Place.Quote(id!)} has {values.Length} dimensions, and that of "
                    + $"{Place.Quote(first)} has {dimensions}. Embed all {Kind} with one model, and leave no nulls.");
            }
            found[number] = true;
            yield return (number, values);
        }

        var rest = Enumerable.Range(0, Count).Where(number => !found[number]).ToList();
        if (rest.FindAll(number => dimensions == 0 || !IsBlank(number)) is [_, ..] lacking)
            throw Lacks(table, lacking, strangers);
        foreach (var blank in rest)
            yield return (blank, new float[dimensions]);
    }

    static string Examples(IEnumerable<string> ids) => string.Join(", ", ids.Take(3).Select(Place.Quote));

    int NumberOf(string id) => Find(id) is >= 0 and var number
        ? number
        : KnownIds.Spellings(id).Select(Find).FirstOrDefault(other => other >= 0, -1);

    IEnumerable<VectorRow> WithIds(VectorTable table)
    {
        if (table.Rows.Take(1).Any(row => row.Id is not null))
            return table.Rows;

        // Counted first, since a row that belongs to another text could cause a misleading error.
        var ids = InFileOrder.ToList();
        var rows = table.Count?.Invoke() ?? table.Rows.Count();
        var list = Kind == "documents" ? "corpus.ids" : "queries.ids";
        return rows == ids.Count
            ? table.Rows.Zip(ids, (row, id) => row with { Id = id })
            : throw new InputException($"{table.Name} has {rows:N0} rows, and the dataset's files have {ids.Count:N0} "
                + $"{Kind}. Give one row for each, in their order, or name each row's id in {list}.");
    }

    InputException Lacks(VectorTable table, List<int> lacking, List<string> strangers) => new(
        $"{table.Name} has no vector for {lacking.Count:N0} of the {Count:N0} {Kind}, such as "
        + $"{Examples(lacking.Select(IdOf))}. "
        + (strangers.Count > 0 && lacking.Count == Count
            ? $"Its ids are others, such as {Examples(strangers)}. Check that it is of this dataset."
            : "Embed those too."));
}

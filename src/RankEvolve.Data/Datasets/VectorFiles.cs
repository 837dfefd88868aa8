using RankEvolve.Data.Formats;
using RankEvolve.Data.Vectors;

namespace RankEvolve.Data.Datasets;

/// <summary>What a dataset's <c>vectors</c> names: a folder, or a column of its own files.</summary>
/// <param name="Documents">The documents' vectors.</param>
/// <param name="Queries">Null if there are none.</param>
/// <param name="Model">What model.txt says.</param>
sealed record VectorFiles(VectorTable Documents, VectorTable? Queries, string? Model)
{
    /// <summary>A folder that exists, or anything that is written as a path.</summary>
    public static bool IsPath(string vectors, string baseFolder) =>
        vectors.AsSpan().ContainsAny('/', '\\') || Path.Exists(Path.Combine(baseFolder, vectors));

    /// <param name="vectors">The folder or column.</param>
    /// <param name="name">The collection's. A folder for several has a subfolder for each.</param>
    /// <param name="corpus">The documents' files.</param>
    /// <param name="queryRows">The records of the queries' file, if there is one.</param>
    /// <param name="warn">Hears how a file was read.</param>
    public static VectorFiles Find(
        string vectors, string name, CorpusSource corpus, IEnumerable<Row> queryRows, Action<string> warn) =>
        IsPath(vectors, ".") ? InFolder(vectors, name, warn) : InColumn(vectors, corpus, queryRows);

    static VectorFiles InFolder(string root, string name, Action<string> warn)
    {
        if (!Directory.Exists(root))
        {
            throw new InputException(
                $"{root}: there is no such folder. For vectors, name the one that holds corpus.npy and queries.npy.");
        }
        var plain = name.Split(':')[0];
        string[] subfolders = [plain, plain.Split('/')[^1], ""];
        foreach (var folder in subfolders.Select(subfolder => Path.Join(root, subfolder)))
        {
            if (VectorTable.In(folder, Schema.Documents, warn) is not { } documents)
                continue;
            var label = Path.Combine(folder, "model.txt");
            var model = File.Exists(label) ? File.ReadLines(label).FirstOrDefault()?.Trim() : null;
            return new VectorFiles(documents, VectorTable.In(folder, Schema.Queries, warn), model is "" ? null : model);
        }
        throw new InputException($"{root} has no corpus.npy, corpus.parquet or corpus.jsonl, and no subfolder "
            + $"{Place.Quote(plain)} with one. Give the documents' vectors that name.");
    }

    static VectorFiles InColumn(string column, CorpusSource corpus, IEnumerable<Row> queryRows)
    {
        if (corpus.Files is not { } files || corpus.Plan is not { } plan
            || ColumnPath.Find(column, [.. plan.Columns.Select(one => one.Name)]).Length != 1)
        {
            throw new InputException($"The vectors {Place.Quote(column)} are neither a folder nor a column of "
                + $"{corpus.Name}. Name a folder with corpus.npy and queries.npy, or a column of lists of numbers.");
        }
        var documents = new VectorTable(
            corpus.Name, () => Digest.Of(corpus.Hash(), column), VectorColumn.Named(files.Rows(), column));
        if (!queryRows.Any(row => VectorColumn.IsIn(row, column)))
            return new VectorFiles(documents, null, null);

        var queries = VectorColumn.Named(queryRows, column).ToList();
        var values = queries.Select(row => string.Join(' ', row.Values.Select(BitConverter.SingleToInt32Bits)));
        var table = new VectorTable(queries[0].Place.File, () => Digest.Of(values), queries);
        return new VectorFiles(documents, table, null);
    }
}

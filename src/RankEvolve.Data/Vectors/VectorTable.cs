using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Vectors;

/// <summary>The vectors of documents, or of queries, as the user's files have them.</summary>
/// <param name="Name">The file, for messages.</param>
/// <param name="Hash">Covers all that decides the rows.</param>
/// <param name="Rows">Each enumeration reads the file again.</param>
sealed record VectorTable(string Name, Func<string> Hash, IEnumerable<VectorRow> Rows)
{
    static readonly string[] Extensions = [".npy", ".parquet", ".jsonl", ".ndjson", ".json"];

    // A list of ids that is passed over for its name's case would leave the rows in the wrong order.
    static readonly EnumerationOptions AnyCase = new() { MatchCasing = MatchCasing.CaseInsensitive };

    /// <summary>Counts the rows, where that can be done without reading them.</summary>
    public Func<int>? Count { get; init; }

    /// <summary>The folder's file for documents or queries, if it has one.</summary>
    public static VectorTable? In(string folder, Schema schema, Action<string> warn)
    {
        if (!Directory.Exists(folder))
            return null;
        var stem = schema.Kind == FileKind.Documents ? "corpus" : "queries";
        if (Find(Extensions.SelectMany(extension => new[] { extension, $"{extension}.gz" })) is not { } file)
            return null;
        if (file.Extension != ".npy")
        {
            var records = RecordReader.Read(file, new FileAccount(schema, file.Name, warn));
            return new VectorTable(file.Name, file.Hash, VectorColumn.WithIds(records, schema));
        }
        var ids = Find([".ids", ".ids.txt", "_ids.txt"]);
        return new VectorTable(file.Name, () => Digest.Of(file.Hash(), ids?.Hash() ?? ""), OfArray(file, ids, warn))
        {
            Count = () => new NpyFile(file).Rows,
        };

        InputFile? Find(IEnumerable<string> endings) => endings
            .SelectMany(ending => Directory.EnumerateFiles(folder, stem + ending, AnyCase).Order().Take(1))
            .Select(path => InputFile.OnDisk(path))
            .FirstOrDefault();
    }

    static IEnumerable<VectorRow> OfArray(InputFile file, InputFile? idFile, Action<string> warn)
    {
        var array = new NpyFile(file);
        var ids = idFile is null ? null : Ids(idFile, warn);
        if (ids is not null && ids.Length != array.Rows)
        {
            throw new InputException($"{file.Name} has {array.Rows:N0} rows, and {idFile!.Name} has {ids.Length:N0} "
                + "ids. Write one id a line, with no header, for each row.");
        }
        foreach (var (at, values) in array.Read().Index())
            yield return new VectorRow(new Place(file.Name, at + 1, "row"), ids?[at], values);
    }

    static string[] Ids(InputFile file, Action<string> warn)
    {
        using var input = new TextInput(file, warn);
        return [.. input.ReadToEnd().Split('\n', '\r').Select(line => line.Trim()).Where(line => line != "")];
    }
}

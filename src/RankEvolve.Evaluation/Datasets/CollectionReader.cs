using RankEvolve.Evaluation.Formats;

namespace RankEvolve.Evaluation.Datasets;

/// <summary>Reads collections from the files that a spec names and those that its folder holds.</summary>
sealed class CollectionReader(Action<string> warn)
{
    static readonly Dictionary<string, string> UsualColumns = [];

    /// <summary>The folder's collection, or one for each of its parts.</summary>
    public List<CollectionSource> Read(string name, CollectionFolder? folder, string split, DatasetSpec spec) =>
        spec.Documents is null && folder?.Parts() is { Count: > 0 } parts
            ? [.. parts.Select(part => ReadOne(part.Name, part.Folder, split, spec))]
            : [ReadOne(name, folder, split, spec)];

    /// <summary>The documents of a file, folder or archive, whether or not it is a whole collection.</summary>
    public CorpusSource Documents(string path, IReadOnlyDictionary<string, string> columns) =>
        Directory.Exists(path)
            ? CorpusSource.OfFolder(path, InputFile.Under(path), columns, warn)
            : CorpusSource.OfFile(InputFile.OnDisk(path), columns, warn);

    /// <summary>The one file that is meant, which may be zipped.</summary>
    public static InputFile Single(InputFile file) => file.Unpacked() is [var only]
        ? only
        : throw new InputException($"{file.Name} does not hold exactly one file. Unpack it and name the one to read.");

    CollectionSource ReadOne(string name, CollectionFolder? folder, string split, DatasetSpec spec)
    {
        var corpus = spec.Documents is { } named
            ? Documents(named.Path, spec.DocumentColumns())
            : folder?.Documents(orEverything: false, spec, warn) ?? throw Lacks(Schema.Documents);
        var topics = Find(spec.Queries, Schema.Queries) is { } queries
            ? Topic.Read(queries, spec.Queries?.Columns ?? UsualColumns, warn)
            : null;
        var qrels = Find(spec.Judgments, Schema.Judgments) is { } judgments
            ? Qrels.Read(judgments, spec.Judgments?.Columns ?? UsualColumns, warn)
            : Qrels.Of(topics ?? []);
        if (qrels.Grades.Count == 0)
            throw Lacks(Schema.Judgments);
        topics ??= TopicsOf(qrels) ?? throw new InputException(
            $"{Lacks(Schema.Queries).Message} The judgments' queries, such as \"{qrels.Grades.Keys.First()}\", "
            + "were taken "
            + "for ids. If they are the text to search for, add a query_id column beside them.");
        return new CollectionSource(name, corpus, topics, qrels)
        {
            HasOtherQueries = folder is { HasSplits: true },
        };

        InputFile? Find(FileSpec? file, Schema kind) =>
            (file is null ? folder?.Find(kind, split) : InputFile.OnDisk(file.Path)) is { } found
                ? Single(found)
                : null;

        InputException Lacks(Schema kind) => folder?.Lacks(kind)
            ?? new InputException($"The dataset \"{name}\" has no {kind.Kind}. Name the file under \"{kind.Kind}\".");
    }

    /// <summary>The queries that the judgments spell out, or null if they give only ids.</summary>
    static List<Topic>? TopicsOf(Qrels qrels)
    {
        var topics = qrels.Grades.Keys.Select(id => new Topic(id, qrels.Texts.GetValueOrDefault(id, id))).ToList();
        return topics.TrueForAll(topic => topic.Text == topic.Id && LooksLikeId(topic.Id)) ? null : topics;

        static bool LooksLikeId(string query) => query.Any(char.IsDigit) && !query.Contains(' ');
    }
}

using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;
using RankEvolve.Targets;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Operations.Shipping;

/// <summary>The folder that import writes. It appears whole or not at all, and can be moved.</summary>
sealed class ImportFolder(string path) : IDisposable
{
    public const string Configuration = "run.yaml";

    readonly WholeFolder folder = new(path, names: []);

    public string Draft => folder.Draft;

    public string RunPath(string signal) => folder[$"{signal}.run"];

    /// <summary>Reads the judgments beside the draft's documents, without indexing those.</summary>
    /// <returns>The dataset with every column named as it was found, and its judged queries.</returns>
    /// <exception cref="InputException">The judgments cannot be read, or name none of the documents.</exception>
    public (DatasetSpec Dataset, List<Topic> Queries) Join(DatasetSpec asked, Action<string> warn)
    {
        var documents = (asked.Documents ?? new() { Path = "" }) with { Path = folder[Site.DocumentsFile] };
        var spec = asked with { Documents = documents };

        // What it notices in the documents, a run says when it reads them with their final settings.
        var reader = new CollectionReader(spec, CollectionFolder.DefaultSplit, note =>
        {
            if (!note.Contains(documents.Path, StringComparison.Ordinal))
                warn(note);
        });
        var source = reader.Read(Path.GetFileName(path), folder: null)[0];
        var judged = source.Qrels.Documents.ToHashSet();
        if (source.Corpus.Ids?.Locate(judged)[0] is not { Count: > 0 })
        {
            throw new InputException(
                $"{asked.Judgments!.Path} names documents such as {LoadCheck.Examples(judged)}, and neither _id nor a "
                + "keyword field of the index has those. Check that the judgments are of this index.");
        }
        var queries = source.Topics.Where(topic => source.Qrels.Grades.ContainsKey(topic.Id)).DistinctBy(one => one.Id);
        return queries.ToList() is [_, ..] found
            ? (PinnedConfiguration.Pin(spec, source.Plans), found)
            : throw new InputException($"{asked.Judgments!.Path} and {asked.Queries?.Path} share no query id.");
    }

    public void Commit(Site site, ImportedSettings settings)
    {
        var dataset = settings.Dataset;
        var signals = ((string[])[Production.Signal, Production.WiderSignal]).Where(one => File.Exists(RunPath(one)));
        var local = dataset with
        {
            Documents = dataset.Documents! with { Path = Site.DocumentsFile },
            Judgments = Copied(dataset.Judgments, "judgments"),
            Queries = Copied(dataset.Queries, "queries"),
            Signals = signals.ToDictionary(signal => signal, signal => Path.GetFileName(RunPath(signal))),
        };
        site.Save();
        File.WriteAllText(
            folder[Configuration],
            $"{PinnedConfiguration.Of([local])}objective:\n  metrics: {settings.Objective}\n"
            + $"target: {Target.Opensearch.Name}\n");
        folder.Commit();
    }

    public void Dispose() => folder.Dispose();

    FileSpec? Copied(FileSpec? file, string stem)
    {
        if (file is null)
            return null;

        // The whole ending says how it is read, as in .csv.gz.
        var endings = Path.GetFileName(file.Path).Split('.').Skip(1).TakeLast(2);
        var name = string.Join('.', endings.Prepend(stem));
        File.WriteAllBytes(folder[name], File.ReadAllBytes(file.Path));
        return file with { Path = name };
    }
}

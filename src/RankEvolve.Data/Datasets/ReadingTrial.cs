using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Reads a folder in one way after another, without a word, and gathers the evidence for each.</summary>
sealed class ReadingTrial(CollectionFolder folder, DatasetSpec spec, string split)
{
    readonly CollectionReader reader = new(spec, split, _ => { });
    readonly Dictionary<string, CorpusSource> corpora = [];

    /// <summary>
    /// Null for a reading that joins only by accident. What the names suggest is never taken for an accident.
    /// </summary>
    public Reading? Of(FileChoice files, bool isPresumed)
    {
        var reading = new Reading(files, Rank(files.Documents, FileKind.Documents), JudgmentsRank(files));
        try
        {
            var source = reader.Read(folder.Name, Corpus(files), files, folder);
            return isPresumed || !IsAccident(source) ? Counted(reading, source) : null;
        }
        catch (InputException error)
        {
            return reading with { Refusal = error };
        }
    }

    /// <summary>Whether the files are refused only for a doubt that the user can settle, and then do join.</summary>
    public bool JoinsOnceSettled(FileChoice files)
    {
        var remedies = Of(files, isPresumed: false)?.Refusal?.Remedies ?? [];
        var settled = remedies.Select(remedy => new ReadingTrial(folder, Remedies.Apply(remedy, spec), split));
        return settled.Any(trial => trial.Of(files, isPresumed: false) is { Joins: true });
    }

    /// <summary>Whether the files can be read as documents that have some text.</summary>
    public bool AreDocuments(List<InputFile> files)
    {
        try
        {
            return Corpus(FileChoice.None with { Documents = files }).Plan is { } plan
                && plan.Columns.Any(column => column.Words >= TextColumns.ProseWords);
        }
        catch (InputException)
        {
            return false;
        }
    }

    CorpusSource Corpus(FileChoice files)
    {
        var key = string.Join('\n', files.Documents.Select(file => file.Name));
        if (!corpora.TryGetValue(key, out var corpus))
            corpora[key] = corpus = reader.Corpus(files, folder).RememberingIds();
        return corpus;
    }

    static Reading Counted(Reading reading, CollectionSource source)
    {
        var judged = source.Qrels.Documents.Select(KnownIds.Canonical).ToHashSet();

        // One id among the first documents confirms what the names say, and spares a pass over the corpus.
        var isConfirmed = reading.IsCertain && source.Corpus.Plan?.Ids[0].Filled.Exists(judged.Contains) == true;
        var present = isConfirmed ? judged : source.Corpus.Ids?.Locate(judged)[0].Keys.ToHashSet() ?? [];
        var answered = source.Topics.DistinctBy(topic => topic.Id).Count(topic =>
            source.Qrels.Grades.GetValueOrDefault(topic.Id, []).Any(IsPresentAndRelevant));
        return reading with { Queries = answered, Share = (double)present.Count / Math.Max(1, judged.Count) };

        bool IsPresentAndRelevant(KeyValuePair<string, double> one) =>
            one.Value > 0 && present.Contains(KnownIds.Canonical(one.Key));
    }

    static bool IsAccident(CollectionSource source) => IsCopyOfCorpus(source) || JoinsByMereNumbers(source);

    // A second file of the same questions and answers has the documents' ids, and judges nothing.
    static bool IsCopyOfCorpus(CollectionSource source)
    {
        var cells = source.Corpus.Plan?.Columns.SelectMany(column => column.Filled).ToHashSet() ?? [];
        var first = source.Topics.Take(100).ToList();
        return 2 * first.Count(topic => cells.Contains(topic.Text)) > first.Count;
    }

    // Where documents are numbered, any count, page or row number is some document's id.
    static bool JoinsByMereNumbers(CollectionSource source)
    {
        var ids = source.Qrels.Documents.ToList();
        var column = source.Plans[^1].ColumnsOf("document").FirstOrDefault();
        if (column is null || !ids.TrueForAll(Row.IsNumber) || !column.Any(char.IsLetter))
            return false;
        return Schema.LeafKey(column) is "id"
            ? ids.Distinct().Count() > 0.9 * ids.Count
            : !DocumentColumn.IsCalledDocument(Schema.LeafKey(column));
    }

    // A grade beside an answer is that answer's, whatever the file is called.
    NameRank JudgmentsRank(FileChoice files)
    {
        if (spec.Judgments is not null)
            return NameRank.Exact;
        if (files.Judging is [var first, ..] && FileContent.RatesAnswers(first))
            return NameRank.None;
        var rank = Rank(files.Judging, FileKind.Judgments);
        var isCalledQueries = files.Judging is [var file, ..] && FileNames.RankOf(file, FileKind.Queries) > 0;
        return isCalledQueries && rank < NameRank.Hint ? NameRank.Hint : rank;
    }

    // A part that the user named has no files here.
    static NameRank Rank(List<InputFile> files, FileKind kind)
    {
        var rank = files is [var first, ..] ? FileNames.RankOf(first, kind) : NameRank.Exact;
        return rank == NameRank.None && FileContent.Of(files) == kind ? NameRank.Columns : rank;
    }
}

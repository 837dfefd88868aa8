using RankEvolve.Data.Formats;
using static RankEvolve.Data.Datasets.FileNames;

namespace RankEvolve.Data.Datasets;

/// <summary>
/// Decides which of a folder's files play which part. Names suggest one reading. If that is incomplete or leaves data
/// over, every other pair of documents and judgments is tried too, and one reading must beat all the rest.
/// </summary>
sealed class FolderReadings(CollectionFolder folder, DatasetSpec spec, string split, Action<string> warn)
{
    // Each trial reads whole files. A larger folder is read by its names, and what is left over is reported.
    const int MostTriedFiles = 24;
    const long MostTriedBytes = 128L << 20;

    readonly ReadingTrial trial = new(folder, spec, split);
    readonly List<InputFile> tables = folder.Tables(split);

    /// <summary>Whether the evidence overruled the names.</summary>
    public bool IsOverruled { get; private set; }

    public FileChoice Choose()
    {
        FileChoice presumed;
        try
        {
            presumed = folder.Presume(spec, split);
        }
        catch (InputException) when (CanTry())
        {
            if (Best(Rivals(null)) is not { } only)
                throw;
            return only.Files;
        }
        if (IsUncontested(presumed) || !CanTry())
            return presumed;
        if (presumed.Whole is { } whole)
            return Best(Rivals(presumed))?.Files ?? Alone(whole, presumed);

        // Without judgments it is no reading, and reading it says what it lacks.
        if (!HasJudgments(presumed))
            return Best(Rivals(null))?.Files ?? presumed;
        var first = WithBestQueries(presumed, isPresumed: true)!;
        return first is { IsCertain: true, Queries: > 0 } ? first.Files : Defend(first, Rivals(presumed));
    }

    bool CanTry() => tables.Count <= MostTriedFiles && folder.DataBytes(split) <= MostTriedBytes;

    bool HasJudgments(FileChoice files) => (spec.Judgments ?? spec.Queries) is not null || files.Judgments.Count > 0
        || (files.Queries is [var queries, ..] && FileContent.ListsRelevant(queries));

    bool IsUncontested(FileChoice files)
    {
        if (files.Whole is { Pairs: null } || (spec.Documents is not null && spec.Judgments is not null))
            return true;
        var isComplete = files.Whole is not null || (HasJudgments(files) && AreCalledQueries(files.Queries));
        return isComplete && !tables.Concat(folder.Pages).Except(files.All).Any();
    }

    static bool AreCalledQueries(List<InputFile> files) =>
        files.TrueForAll(file => RankOf(file, FileKind.Queries) > NameRank.None);

    FileChoice Defend(Reading first, List<Reading> rivals)
    {
        // What is wrong with the file that the names prefer is for the user to mend.
        var isAtFault = !first.Joins && rivals.TrueForAll(rival => rival.Names < first.Names && !rival.Beats(first));
        if (rivals.Count == 0 || (isAtFault && first.Refusal is not null))
            return first.Files;
        return Best([first, .. rivals], first)!.Files;
    }

    /// <summary>The other readings that join. With nothing presumed, also likely judgments that are refused.</summary>
    List<Reading> Rivals(FileChoice? presumed)
    {
        List<List<InputFile>> corpora = spec.Documents is null ? folder.Corpora(split) : [[]];
        List<List<InputFile>> judgments = spec.Judgments is null ? folder.Judgments(split) : [[]];
        var pairs =
            from documents in corpora
            from judged in judgments
            where !documents.Intersect(judged).Any() && !IsPresumed(documents, judged)
            select WithBestQueries(new FileChoice(documents, [], judged), isPresumed: false);
        var tried = pairs.OfType<Reading>().ToList();
        var joining = tried.FindAll(reading => reading.Joins);
        return presumed is null ? [.. joining, .. tried.Where(IsLikelyButRefused)] : joining;

        bool IsPresumed(List<InputFile> documents, List<InputFile> judged) =>
            presumed is not null
            && (spec.Documents is not null || presumed.Documents.Intersect(documents).Any())
            && (spec.Judgments is not null || presumed.Judging.Intersect(judged).Any());

        bool IsLikelyButRefused(Reading reading) => reading is { Refusal: not null, JudgmentsName: > NameRank.None }
            && joining.Exists(other => other.Files.Documents == reading.Files.Documents)
            && !AreCalledQueries(reading.Files.Judgments);
    }

    /// <summary>A file that merely looks like queries counts as them only if the judgments then explain more.</summary>
    Reading? WithBestQueries(FileChoice files, bool isPresumed)
    {
        if (spec.Queries is not null || (isPresumed && AreCalledQueries(files.Queries)))
            return trial.Of(files, isPresumed);
        var offered = isPresumed ? [files.Queries] : folder.Queries(split);
        var free = offered.Where(queries => !queries.Intersect(isPresumed ? [] : files.All).Any());
        var readings = free.Append([]).Select(queries => trial.Of(files with { Queries = queries }, isPresumed));
        return readings.OfType<Reading>().MaxBy(reading => reading.Queries);
    }

    /// <summary>The reading that beats all the others, or null if there are none.</summary>
    Reading? Best(List<Reading> readings, Reading? presumed = null)
    {
        if (readings.Count == 0)
            return null;
        var best = readings.Find(one => readings.TrueForAll(other => other == one || one.Beats(other)))
            ?? throw Undecided(readings.FindAll(one => !readings.Exists(other => other.Beats(one))), readings);
        IsOverruled = best != presumed;
        var others = readings.Where(other => other != best && other.Queries > 0).Select(Describe).Take(3).ToList();
        if (IsOverruled || others.Count > 0)
        {
            var passed = others.Count == 0 ? "" : $" It could also be read with {string.Join(", or with ", others)}.";
            warn($"{folder.Name} is read with {Describe(best)}.{passed} {FilePlan.SeeInspect}");
        }
        return best;
    }

    /// <summary>Pairs hold only the passages that answer, so searching them in place of a corpus flatters.</summary>
    FileChoice Alone(WholeDataset whole, FileChoice files)
    {
        var others = folder.Corpora(split).Where(corpus => !corpus.Contains(whole.File));
        var corpora = others.Where(trial.AreDocuments).ToList();
        if (corpora is not [var corpus, ..])
            return files;

        // Reading it in that way stops with the doubt, and with the ways to settle it.
        var asJudgments = corpora.Select(documents => new FileChoice(documents, [], [whole.File]));
        if (asJudgments.FirstOrDefault(trial.JoinsOnceSettled) is { } doubted)
            return doubted;
        var doubt = $"{PathOf(corpus)} could be the documents, but {whole.File.Name} names none of them by id.";
        const string Mend = "To search those documents, give each question a column doc_id with their ids.";
        if (!whole.Pairs!.AreAnswers)
        {
            warn($"{doubt} Only its own passages are searched. {Mend}");
            return files;
        }
        var alone = Path.Exists(whole.File.Name) ? Remedies.Offer([spec with { Source = whole.File.Name }]) : "";
        throw new InputException($"{doubt} {Mend} To search the answers instead, name that file alone.{alone}");
    }

    InputException Undecided(List<Reading> unbeaten, List<Reading> all)
    {
        var close = unbeaten.Count > 1 ? unbeaten : all;
        var specs = close.Select(reading => Pinned(reading.Files)).OfType<DatasetSpec>();
        return new InputException(
            $"{folder.Name} could be read with {string.Join(", or with ", close.Take(4).Select(Describe))}. "
            + $"Keep one of each, or name them in a configuration.{Remedies.Offer(specs)}");
    }

    /// <summary>Null if a part is not one file or folder on disk.</summary>
    DatasetSpec? Pinned(FileChoice files)
    {
        var pinned = spec with
        {
            Documents = spec.Documents ?? Named(files.Documents),
            Queries = spec.Queries ?? (files.Queries.Count == 1 ? Named(files.Queries) : null),
            Judgments = spec.Judgments ?? Named(files.Judging),
        };
        if (!Path.Exists(pinned.Documents?.Path) || !File.Exists(pinned.Judgments?.Path))
            return null;
        return files.Judging == files.Queries ? pinned with { Queries = spec.Queries } : pinned;

        static FileSpec? Named(List<InputFile> part) => part.Count == 0 ? null : new() { Path = PathOf(part) };
    }

    string Describe(Reading reading)
    {
        var documents = spec.Documents?.Path ?? PathOf(reading.Files.Documents);
        var judgments = spec.Judgments?.Path ?? spec.Queries?.Path;
        if (spec.Judgments is null && reading.Files.Judging.Count > 0)
            judgments = PathOf(reading.Files.Judging);
        var evidence = reading.Refusal?.Message.TrimEnd('.')
            ?? $"{reading.Queries:N0} {(reading.Queries == 1 ? "query" : "queries")}, {reading.Share:0%} of ids found";
        return $"{documents} as the documents and {judgments} as the judgments ({evidence})";
    }
}

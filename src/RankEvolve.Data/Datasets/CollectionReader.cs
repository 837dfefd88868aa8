using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Reads collections from the files that a spec names and those that its folder holds.</summary>
sealed class CollectionReader(DatasetSpec spec, string split, Action<string> warn)
{
    /// <summary>The folder's collection, or one for each of its parts.</summary>
    public List<CollectionSource> Read(string name, CollectionFolder? folder) =>
        spec.Documents is null && folder?.Parts() is { Count: > 0 } parts
            ? [.. parts.Select(part => ReadOne(part.Name, part.Folder))]
            : [WithRemedies(() => ReadOne(name, folder))];

    /// <summary>The collection that one file holds.</summary>
    public CollectionSource Read(string name, WholeDataset whole)
    {
        return WithRemedies(() => Join(name, Corpus(whole), Section(Schema.Queries), Section(Schema.Judgments), null));

        Records Section(Schema schema)
        {
            var account = Account(whole, schema);
            return new Records(account, whole.Read(account), whole.File);
        }
    }

    /// <summary>The collection of the files that were chosen, and of those that the spec names.</summary>
    public CollectionSource Read(string name, CorpusSource corpus, FileChoice files, CollectionFolder? folder)
    {
        var queries = Find(spec.Queries, files.Queries, Schema.Queries);
        var judgments = Find(spec.Judgments, files.Judgments, Schema.Judgments);
        return Join(name, corpus, queries, judgments, folder);

        Records? Find(FileSpec? named, List<InputFile> chosen, Schema schema)
        {
            if (named is not null)
                return Open([InputFile.OnDisk(named.Path)], schema.With(named.Columns)) with { IsNamed = true };
            return chosen.Count == 0 ? null : Open(chosen, schema);
        }
    }

    public CorpusSource Corpus(FileChoice files, CollectionFolder? folder) => spec.Documents is { } named
        ? CorpusSource.OfPath(named.Path, spec.DocumentOptions(), warn)
        : folder!.Corpus(files.Documents, spec.DocumentOptions(), warn);

    /// <summary>What there is to search in a folder: the documents that its judgments refer to.</summary>
    public CorpusSource Corpus(CollectionFolder folder)
    {
        var readings = new FolderReadings(folder, spec, split, _ => { });
        try
        {
            if (readings.Choose() is var files && readings.IsOverruled)
                return Corpus(files, folder);
        }
        catch (InputException)
        {
            // Searching needs no judgments, and reading the documents says what is wrong with them.
        }
        return folder.Documents(orEverything: true, spec.DocumentOptions(), warn);
    }

    public CorpusSource Corpus(WholeDataset whole) => CorpusSource.Of(
        new DocumentFiles(
            [whole.File],
            (file, account) => (whole with { File = file }).Read(account),
            Account(whole, Schema.Documents)),
        spec.DocumentOptions(),
        () => [whole.File.Hash(), "whole"]);

    /// <summary>The collection of these very files.</summary>
    public CollectionSource Read(string name, InputFile documents, InputFile queries, InputFile? judgments) => Join(
        name,
        CorpusSource.OfFile(documents, spec.DocumentOptions(), warn),
        Open([queries], Schema.Queries),
        judgments is null ? null : Open([judgments], Schema.Judgments),
        null);

    /// <summary>The one file that is meant, which may be zipped.</summary>
    public static InputFile Single(InputFile file) => file.Unpacked() is [var only]
        ? only
        : throw new InputException($"{file.Name} does not hold exactly one file. Unpack it and name the one to read.");

    CollectionSource ReadOne(string name, CollectionFolder? folder)
    {
        if (folder is null)
            return Checked(Read(name, Corpus(FileChoice.None, null), FileChoice.None, null));
        var files = new FolderReadings(folder, spec, split, warn).Choose();
        var source = files.Whole is { } whole ? Read(name, whole) : Read(name, Corpus(files, folder), files, folder);
        return Checked(source) with { UnreadFiles = Unread(folder, files) };
    }

    List<string> Unread(CollectionFolder folder, FileChoice files)
    {
        var named = new[] { spec.Documents, spec.Queries, spec.Judgments }.OfType<FileSpec>();
        var unread = folder.Unread(files, [.. named.Select(file => file.Path)], split).ToList();
        var data = unread.Where(one => one.IsData).Select(one => one.File.Name).ToList();
        if (data.Count > 0 && (spec.Documents is null || (spec.Judgments ?? spec.Queries) is null))
        {
            var more = data.Count > 5 ? $" and {data.Count - 5:N0} more" : "";
            warn($"Not read: {string.Join(", ", data.Take(5))}{more}. {FilePlan.SeeInspect}");
        }
        return unread.ConvertAll(one => one.File.Name);
    }

    CollectionSource WithRemedies(Func<CollectionSource> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (error.Remedies.Count > 0)
        {
            throw Remedies.Spelt(error, spec);
        }
    }

    FileAccount Account(WholeDataset whole, Schema schema) =>
        new(schema, whole.File.Name, warn) { IsWholeDataset = true };

    Records Open(List<InputFile> shards, Schema schema)
    {
        var more = shards.Count > 1 ? $" and {shards.Count - 1:N0} more" : "";
        var account = new FileAccount(schema, Single(shards[0]).Name + more, warn);
        return new Records(account, shards.SelectMany(one => RecordReader.Read(Single(one), account)), shards[0]);
    }

    CollectionSource Join(
        string name, CorpusSource corpus, Records? queries, Records? judgments, CollectionFolder? folder)
    {
        var byColumn = judgments is not null && FileNames.HasSplit(judgments.File, split) ? null : split;
        var asked = queries is null ? null : TopicRoles.Infer(queries.Rows, queries.Account, byColumn, corpus.Ids);
        var topics = asked?.Read() ?? [];

        var roles = new JudgmentRoles(new QueryNames(topics), corpus.Ids, new GradeScale(spec.Grades), byColumn);
        var judged = judgments is null ? null : roles.Infer(judgments.Rows, judgments.Account);
        var qrels = judged?.Read(roles.Queries, roles.Scale, warn) ?? Qrels.Of(topics);
        if (asked?.Position is not null)
        {
            var hasScale = spec.Grades is not null;
            (topics, qrels) = Smart.Reconcile(topics, qrels, hasScale, note => warn($"{asked.File.File}: {note}"));
        }
        if (asked is { Id: null } && judged is not null && asked.Numbered(topics, qrels, warn) is { } numbered)
            topics = numbered;
        if (qrels.Grades.Count == 0)
            throw Lacks(name, folder, Schema.Judgments);
        if (judged?.IdColumn is { } column)
        {
            warn($"{corpus.Name}: documents are named by {Place.Quote(column)}, which the judgments refer to, "
                + $"and not by {Place.Quote(corpus.Plan!.Ids[0].Name)}.");
            corpus = corpus.By(corpus.Plan.NamedBy(column));
        }

        var plans = new[] { corpus.Plan?.File, asked?.File, judged?.File }.OfType<FilePlan>().ToList();
        var hasSplitColumn = plans.Exists(plan => plan.Has("split"));
        if (byColumn is not (null or SplitColumn.Default) && !hasSplitColumn && judgments is { IsNamed: false })
        {
            throw folder?.LacksSplit(Schema.Judgments, split, [judgments.File])
                ?? new InputException($"{name} has no split \"{split}\". Leave it out.");
        }
        topics.FindAll(topic => topic.IsOfOtherSplit).ForEach(topic => qrels.Grades.Remove(topic.Id));
        topics = topics.Count > 0 ? topics : TopicsOf(qrels) ?? throw new InputException(
            $"{Lacks(name, folder, Schema.Queries).Message} The judgments' queries, such as "
            + $"{Place.Quote(qrels.Grades.Keys.First())}, were taken for ids. "
            + "If they are the text to search for, add a query_id column beside them.");
        return new CollectionSource(name, corpus, topics, qrels)
        {
            HasOtherQueries = folder is { HasSplits: true } || hasSplitColumn || judged?.File.Has("clicks") == true,
            Plans = plans,
            QueryRows = queries?.Rows ?? [],
        };
    }

    /// <summary>Filling in the blank ids of a corpus is of no use if its other ids are not the judged ones.</summary>
    static CollectionSource Checked(CollectionSource source)
    {
        var (_, corpus, _, qrels) = source;
        if (corpus.Ids is not { Columns: [var id, ..] } ids || id.Filled.Count == id.Values.Length)
            return source;
        if (ids.Locate(qrels.Documents).Any(found => found.Count > 0))
            return source;
        throw new InputException(
            $"{corpus.Name}: no column holds the ids that are judged, such as "
            + $"{LoadCheck.Examples(qrels.Documents.Distinct())}. The likeliest, {Place.Quote(id.Name)}, has other "
            + "values, and is empty in some records. Save the documents or chunks that were judged, each with its id.");
    }

    /// <summary>The queries that the judgments spell out, or null if they give only ids.</summary>
    static List<Topic>? TopicsOf(Qrels qrels)
    {
        // A query that lists no document has words and no grades. It is kept, to be reported as unjudged.
        var topics = qrels.Grades.Keys.Union(qrels.Texts.Keys)
            .Select(id => new Topic(id, qrels.Texts.GetValueOrDefault(id, qrels.Texts.Count == 0 ? id : "")))
            .ToList();
        return topics.TrueForAll(topic => topic.Text == topic.Id && LooksLikeId(topic.Id)) ? null : topics;

        static bool LooksLikeId(string query) => query.Any(char.IsDigit) && !query.Contains(' ');
    }

    static InputException Lacks(string name, CollectionFolder? folder, Schema schema) => folder?.Lacks(schema)
        ?? new InputException($"The dataset \"{name}\" has no {schema.Name}. Name the file under \"{schema.Name}\".")
        {
            Lacks = schema.Kind,
        };

    sealed record Records(FileAccount Account, IEnumerable<Row> Rows, InputFile File)
    {
        /// <summary>Whether the user chose the file.</summary>
        public bool IsNamed { get; init; }
    }
}

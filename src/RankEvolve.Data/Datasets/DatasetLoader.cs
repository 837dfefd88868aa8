using RankEvolve.Data.Catalog;
using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>Turns the datasets that a user names into analysed corpora with judged queries.</summary>
sealed class DatasetLoader
{
    /// <summary>The suite of a user's own datasets.</summary>
    public const string OwnSuite = "custom";

    readonly Protocol protocol;
    readonly string language;
    readonly Action<string> warn;
    readonly BenchmarkReader benchmarks;
    readonly IndexCache indexes;
    readonly SignalLoader signals;
    readonly List<string> warnings = [];

    public DatasetLoader(
        Protocol protocol,
        string language,
        int threads,
        Action<string> warn,
        IProgress<DownloadProgress>? progress = null)
        : this(protocol, language, threads, warn, Home.Folder, BenchmarkCatalog.Public, Downloader.ForUser(progress))
    {
        // A display of downloads may be able to show indexing too.
        indexes.Progress = progress as IProgress<IndexingProgress>;
        Vectors.Progress = progress as IProgress<WorkProgress>;
    }

    public DatasetLoader(
        Protocol protocol,
        string language,
        int threads,
        Action<string> warn,
        string home,
        BenchmarkCatalog catalog,
        Downloader downloader)
    {
        (this.protocol, this.language) = (protocol, language);
        this.warn = message =>
        {
            if (warnings.Contains(message))
                return;
            warnings.Add(message);
            warn(message);
        };
        benchmarks = new BenchmarkReader(catalog, downloader, this.warn);
        indexes = new IndexCache(FileCache.Indexes(home), threads);
        signals = new SignalLoader(this.warn);
        Vectors = new VectorLoader(home, threads, this.warn);
        ChooseAnalyzer(new DatasetSpec());
    }

    public VectorLoader Vectors { get; }

    /// <summary>All that it has warned of so far.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public async Task<IReadOnlyList<Dataset>> LoadAsync(IEnumerable<DatasetSpec> specs, CancellationToken cancellation)
    {
        // Every name is checked before the first download starts.
        var wanted = specs.SelectMany(DatasetNames.Expand).DistinctBy(one => one.Spec).ToList();
        if (wanted.GroupBy(one => one.Name).FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw new InputException(
                $"Two datasets are called \"{clash.Key}\". Rename a folder, or give each a name in a configuration.");
        }
        wanted.ForEach(one => ChooseAnalyzer(one.Spec));

        var datasets = new List<Dataset>();
        foreach (var (name, spec, address) in wanted)
        {
            var source = await ReadAsync(spec, address, cancellation);
            var parts = await JudgeAsync(name, spec, source, cancellation);
            parts = UnjudgedQueries.AddTo(parts, spec.Traffic, warn);
            datasets.Add(new Dataset(name, source.Suite, spec.Weight, parts));
        }
        return datasets;
    }

    /// <summary>The documents alone, with any vectors, of a file, folder, archive or named dataset.</summary>
    public async Task<IndexedCorpus> OpenCorpusAsync(DatasetSpec wanted, CancellationToken cancellation)
    {
        if (DatasetNames.Expand(wanted).ToList() is not [var (name, spec, address)])
            throw new InputException($"\"{wanted.Source}\" is a group of datasets. Name one of them.");

        var options = spec.DocumentOptions();
        var source = spec.Documents is { } named ? CorpusSource.OfPath(named.Path, options, warn)
            : address!.IsName ? Merged((await ReadAsync(spec, address, cancellation)).Parts)
            : Own(address.Location);
        var corpus = await indexes.OpenAsync(source, ChooseAnalyzer(spec), cancellation);
        var check = new LoadCheck();
        check.Note(corpus.Index);
        check.Report(name, warn);
        var vectors = await Vectors.OpenAsync(spec, name, source, corpus, cancellation);
        return vectors is null ? corpus : corpus with { Index = corpus.Index.With(vectors.Index) };

        CorpusSource Merged(IReadOnlyList<CollectionSource> parts) =>
            (parts is [var only] ? only : CollectionSource.Merge(name, parts)).Corpus;

        CorpusSource Own(string path)
        {
            var files = InputFile.Under(path);
            if (files is [var file] && !Directory.Exists(path))
                return WholeDataset.Of(file) is { } whole && (whole.Pairs is null || !whole.Pairs.HasOwnIds)
                    ? new CollectionReader(spec, address.Split, warn).Corpus(whole)
                    : CorpusSource.OfFile(file, options, warn);
            var folder = new CollectionFolder(path, files);
            return folder.Parts() is { Count: > 1 } parts
                ? CorpusSource.Merge(
                    name, [.. parts.Select(one => (one.Name, one.Folder.Documents(false, options, warn)))])
                : new CollectionReader(spec, address.Split, warn).Corpus(folder);
        }
    }

    public async Task<CorpusSample> SampleAsync(
        TestCollection whole, IReadOnlySet<int> docs, CancellationToken cancellation)
    {
        var source = new CorpusSource(
            $"a sample of {whole.Name}",
            () => Digest.Of(whole.CorpusHash, string.Join(' ', docs.Order())),
            () => whole.Documents.Where(document => docs.Contains(whole.Index.Find(document.Id))));
        return new(await indexes.OpenAsync(source, whole.Index.Data.Analyzer, cancellation), whole.Index);
    }

    public Analyzer ChooseAnalyzer(DatasetSpec spec)
    {
        var language = spec.Language ?? this.language;
        try
        {
            var analyzer = Analyzer.ForLanguage(language);
            if (protocol == Protocol.Standard)
                return spec.FoldAccents ? analyzer.FoldingAccents() : analyzer;
            if (spec.FoldAccents)
                throw new InputException("The paper protocol keeps accents. Use the standard one with fold_accents.");
            return analyzer.Name == Analyzer.English.Name
                ? Analyzer.Paper
                : throw new InputException($"The paper protocol is English only. Use the standard one for {language}.");
        }
        catch (ArgumentException error)
        {
            throw new InputException(
                $"\"{language}\" is not a known language.{Spelling.Suggest(language, Analyzer.Languages)} "
                + $"Use one of {string.Join(", ", Analyzer.Languages)}.",
                error);
        }
    }

    async Task<DatasetSource> ReadAsync(DatasetSpec spec, DatasetAddress? address, CancellationToken cancellation)
    {
        if (address is { IsName: true })
            return await benchmarks.ReadAsync(address.Location, address.Split, spec, cancellation);

        var path = address?.Location;
        var name = path is null
            ? spec.Name ?? DatasetNames.OfPath(spec.Documents!.Path)
            : DatasetNames.OfPath(Path.GetFullPath(path));
        var reader = new CollectionReader(spec, address?.Split ?? CollectionFolder.DefaultSplit, warn);
        if (File.Exists(path) && InputFile.OnDisk(path) is var file && !Archive.IsArchive(file))
        {
            var whole = WholeDataset.Of(file) ?? throw new InputException(
                $"{path} is one file, and a dataset needs documents and judgments. Name the folder that holds them.")
            {
                Lacks = FileKind.Judgments,
            };
            return new DatasetSource(name, OwnSuite, [reader.Read(name, whole)]);
        }
        var folder = path is null ? null : new CollectionFolder(path, InputFile.Under(path));
        return new DatasetSource(name, OwnSuite, reader.Read(name, folder));
    }

    async Task<List<TestCollection>> JudgeAsync(
        string name, DatasetSpec spec, DatasetSource source, CancellationToken cancellation)
    {
        var parts = protocol == Protocol.Paper && source.Parts.Count > 1
            ? [CollectionSource.Merge(name, source.Parts)]
            : source.Parts;
        var check = new LoadCheck();
        var judged = new List<TestCollection>();
        foreach (var part in parts)
        {
            var corpus = await indexes.OpenAsync(part.Corpus, ChooseAnalyzer(spec), cancellation);
            var (index, path, hash, _) = corpus;
            var queries = new ProtocolRules(protocol, source, index, check).Apply(part);
            check.Note(index);
            var partName = parts.Count == 1 ? name : $"{name}/{part.Name}";
            var collection = new TestCollection(partName, index, path, hash, queries)
            {
                ContentHash = corpus.ContentHash,
                Documents = corpus.Documents,
                Source = part,
            };
            judged.Add(await Vectors.AddAsync(spec, signals.Add(collection, spec.Signals), corpus, cancellation));
        }
        check.Report(name, warn);
        return judged;
    }
}

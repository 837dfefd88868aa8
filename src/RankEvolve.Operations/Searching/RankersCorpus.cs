using RankEvolve.Data.Datasets;
using RankEvolve.Data.Vectors;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Settings;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Operations.Searching;

/// <summary>The documents that rankers are to search, read as in the run that the rankers came from.</summary>
/// <param name="Corpus">With its vectors, if it has any.</param>
/// <param name="Spec">How it was read.</param>
/// <param name="Judgments">Finds what each ranker learns from.</param>
/// <param name="Embedder">Null if no model was named.</param>
sealed record RankersCorpus(IndexedCorpus Corpus, DatasetSpec Spec, RankerJudgments Judgments, IEmbedder? Embedder)
    : IDisposable
{
    public bool HasVectors => !Corpus.Index.Vectors.IsEmpty;

    /// <summary>Opens the setup's dataset, or else the first of its configuration or of the run.</summary>
    public static async Task<RankersCorpus> OpenAsync(
        Setup setup, IEnumerable<string> rankers, Caller caller, CancellationToken cancellation)
    {
        var run = rankers.Select(ranker => Setup.RunOf(ranker, caller.Warn)).FirstOrDefault(one => one is not null);
        var settings = setup.SettingsFor(run, caller.Warn);
        if (settings.Datasets is not [var first, ..])
            throw new InputException("Name the documents to serve, or give --ranker a file in a run's folder.");

        // A run's first dataset may be a group.
        var documents = setup.Datasets is [] ? DatasetNames.Expand(first).First().Spec : first;
        var loader = caller.Loader(settings);
        var corpus = await loader.OpenCorpusAsync(documents, cancellation);
        if (run is not null)
            WarnOfAnotherAnalyzer(run, corpus.Index.Data.Analyzer, caller.Warn);
        var judgments = await setup.JudgmentsAsync(settings, caller, cancellation);
        return new RankersCorpus(corpus, documents, judgments, loader.Vectors.EmbedderOf(documents));
    }

    /// <summary>The queries, with the model's vector for each that has text and brings none.</summary>
    public async Task<SearchQuery[]> EmbedAsync(SearchQuery[] queries, CancellationToken cancellation)
    {
        if (Embedder is null)
            return queries;
        var texts = queries.Where(query => query.Vector.IsEmpty).Select(TextOf).Where(text => text != "").Distinct();
        var vectors = new Dictionary<string, float[]>();
        foreach (var batch in texts.Chunk(Embedder.BatchSize))
        {
            foreach (var (text, vector) in batch.Zip(await Embedder.EmbedAsync(batch, cancellation)))
                vectors[text] = Embedding.Checked(Embedder.Model, text, vector);
        }
        return Array.ConvertAll(queries, query =>
            query.Vector.IsEmpty ? query with { Vector = vectors.GetValueOrDefault(TextOf(query)) } : query);

        string TextOf(SearchQuery query) => Embedding.Prefixed(Spec.QueryPrefix, query.Text);
    }

    public void Dispose() => Embedder?.Dispose();

    static void WarnOfAnotherAnalyzer(RunSettings run, Analyzer used, Action<string> warn)
    {
        var evolvedWith = run.Datasets.Select(RunData.Loader(run, _ => { }).ChooseAnalyzer).ToList();
        if (evolvedWith.TrueForAll(one => (one.Name, one.FoldsAccents) != (used.Name, used.FoldsAccents)))
        {
            warn($"The ranker was evolved on text read as {evolvedWith[0].Name}"
                + $"{(evolvedWith[0].FoldsAccents ? " without accents" : "")}. "
                + "Leave out --language and --config to read these documents in the same way.");
        }
    }
}

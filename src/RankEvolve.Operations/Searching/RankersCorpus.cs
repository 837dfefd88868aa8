using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Settings;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Operations.Searching;

/// <summary>The documents that rankers are to search, read as in the run that the rankers came from.</summary>
static class RankersCorpus
{
    /// <summary>Opens the setup's dataset, or else the first of its configuration or of the run.</summary>
    public static async Task<IndexedCorpus> OpenAsync(
        Setup setup, IEnumerable<string> rankers, Caller caller, CancellationToken cancellation)
    {
        var run = rankers.Select(ranker => Setup.RunOf(ranker, caller.Warn)).FirstOrDefault(one => one is not null);
        var settings = setup.SettingsFor(run, caller.Warn);
        if (settings.Datasets is not [var first, ..])
            throw new InputException("Name the documents to serve, or give --ranker a file in a run's folder.");

        // A run's first dataset may be a group.
        var documents = setup.Datasets is [] ? DatasetNames.Expand(first).First().Spec : first;
        var corpus = await caller.Loader(settings).OpenCorpusAsync(documents, cancellation);
        if (run is not null)
            WarnOfAnotherAnalyzer(run, corpus.Index.Data.Analyzer, caller.Warn);
        return corpus;
    }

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

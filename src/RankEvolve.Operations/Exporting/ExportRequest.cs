using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Comparison;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Experiments;
using RankEvolve.Evolution.Store;
using RankEvolve.Evolution.Trials;
using RankEvolve.Operations.Requests;

namespace RankEvolve.Operations.Exporting;

/// <summary>
/// Takes from a run its unjudged hits, or else a step's program, or else its Pareto front. <c>Out</c> is a new file for
/// either of the first two.
/// </summary>
sealed record ExportRequest(string Folder, int? Step, bool Unjudged, string? Out)
{
    public async Task<ExportResult> RunAsync(Caller caller, CancellationToken cancellation)
    {
        using var store = RunStore.Read(Folder);
        if (Out is not null && (Path.Exists(Out) || string.IsNullOrWhiteSpace(Out)))
            throw new InputException($"--out takes the name of a new file, not \"{Out}\".");
        var program = Step is { } step ? ProgramOf(store, step) : null;
        if (Unjudged)
        {
            var csv = await UnjudgedAsync(store, program?.Code, caller, cancellation);
            Save(csv + "\n");
            return new ExportedHits(csv);
        }
        if (program is not null)
        {
            Save(program.Code);
            return program;
        }
        if (Out is not null)
            throw new InputException("--out needs --step or --unjudged.");
        return new ExportedFront(ParetoFront.Of(store.Steps()).ConvertAll(FrontStep.Of));
    }

    void Save(string text)
    {
        if (Out is not null)
            WholeFile.Write(Out, text);
    }

    static ExportedProgram ProgramOf(RunStore store, int step) => store.Step(step) is { HasCode: true } trial
        ? new ExportedProgram(step, trial.Code)
        : throw new InputException($"Step {step} has no program. The run has {store.StepCount} steps.");

    static async Task<string> UnjudgedAsync(RunStore store, string? code, Caller caller, CancellationToken cancellation)
    {
        var settings = Setup.Patient(store.Settings);
        code ??= store.Verdict?.Winner.Code
            ?? throw new InputException("The run has no winner yet. Finish it with `resume`, or name a --step.");
        var loader = caller.Loader(settings);
        var named = await loader.LoadAsync(settings.Datasets, cancellation);
        var heldOut = await loader.LoadAsync(settings.HeldOut, cancellation);
        var datasets = RunLearning.AfterRun([.. named, .. heldOut], named, store);
        await using var service = await caller.ConnectAsync(settings.Limits.ForWorker(), cancellation);
        string[] rankers = [code, store.Seeds[0].Code, .. (store.Baseline ?? []).Select(member => member.Code)];
        var hits = await UnjudgedHits.FindAsync(new Evaluator(service), rankers, datasets, cancellation);
        var rows = hits.Select(hit => string.Join(',', Cells(hit).Select(CsvCell.Of)));
        return string.Join('\n', rows.Prepend("dataset,query_id,query,doc_id,rank,text,grade"));

        static string[] Cells(UnjudgedHit hit) =>
        [
            hit.Collection.Name, hit.Query.Id, hit.Query.Text, hit.Collection.Index.Id(hit.Doc), $"{hit.Rank}",
            Miss.Cut(hit.Collection.Index.Text(hit.Doc)), "",
        ];
    }
}

abstract record ExportResult;

sealed record ExportedHits(string Csv) : ExportResult;

sealed record ExportedProgram(int Step, string Code) : ExportResult;

sealed record ExportedFront(List<FrontStep> Front) : ExportResult;

sealed record FrontStep(int Step, double Quality, double QueryMs, int Size, string Idea)
{
    public static FrontStep Of(Scored trial) =>
        new(trial.Step, trial.Measurement.Quality, trial.Measurement.QueryMs, trial.Size, trial.Idea);
}

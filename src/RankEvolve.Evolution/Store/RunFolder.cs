using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Store;

/// <summary>A run's folder, which one process at a time may work in.</summary>
sealed class RunFolder : IDisposable
{
    public const string BestFile = "best.cs";
    public const string ReportFile = "report.html";

    const string LockFile = "run.lock";
    const string Folds = "folds";

    // The system lets go of the lock when the process ends, however it ends.
    readonly FileStream held;
    string? written;

    RunFolder(string path, Action prepare)
    {
        Path = path;
        BestPath = this[BestFile];
        try
        {
            held = new FileStream(this[LockFile], FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0,
                FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(this[LockFile]))
        {
            throw new InputException($"Another process is working in {path}. Wait for it, or stop it first.", error);
        }
        try
        {
            prepare();
            Store = RunStore.Open(path);
            written = Store.Verdict?.Winner.Code;
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public RunStore Store { get; }

    /// <summary>Where <see cref="WriteBest"/> last wrote.</summary>
    public string BestPath { get; private set; }

    public string JudgmentsPath => JudgmentSet.PathBeside(BestPath);

    bool IsNew { get; init; }

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public static RunFolder Create(string path, RunSettings settings, IReadOnlyList<RankerSource>? seeds = null)
    {
        SettingsCheck.Verify(settings);
        seeds ??= StartingPrograms.For(settings);
        if (File.Exists(path) || string.IsNullOrWhiteSpace(path))
            throw new InputException(
                $"\"{path}\" cannot be a run's folder. Name a folder that is new or holds no run.");
        var isNew = !Directory.Exists(path);
        Directory.CreateDirectory(path);
        return new RunFolder(path, () =>
        {
            string[] ours = [RunStore.FileName, BestFile, JudgmentSet.PathBeside(BestFile), ReportFile, Folds];
            if (ours.FirstOrDefault(name => System.IO.Path.Exists(System.IO.Path.Combine(path, name))) is { } taken)
                throw new InputException(
                    $"{path} already has a {taken}. Choose another folder, or go on with `rankevolve resume`.");
            RunStore.Create(path, settings, seeds);
        })
        { IsNew = isNew };
    }

    /// <summary>
    /// Creates a run and works in it. One that fails before its seeds are measured is removed, so that the corrected
    /// command can use the same folder.
    /// </summary>
    public static async Task<T> BeginAsync<T>(string path, RunSettings settings, Func<RunFolder, Task<T>> work)
    {
        using var folder = Create(path, settings);
        try
        {
            return await work(folder);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            if (folder.Store.Step(0) is null)
                folder.Discard();
            throw;
        }
    }

    public static RunFolder Open(string path)
    {
        RunStore.Read(path).Dispose();
        return new RunFolder(path, () => { });
    }

    /// <summary>The run that holds out one of this run's folds, with this run's present settings.</summary>
    public RunFolder OpenFold(int fold)
    {
        var (path, settings) = (System.IO.Path.Combine(Path, Folds, $"{fold}"), Store.Settings);

        // A fold chooses its own start, since this run's was chosen on the fold's held-out queries too.
        var seeds = settings.HasAutomaticSeed ? null : Store.Seeds;
        var exists = File.Exists(System.IO.Path.Combine(path, RunStore.FileName));
        var folder = exists ? Open(path) : Create(path, settings, seeds);
        (folder.Store.Settings, folder.Store.Fold, folder.Store.Baseline) = (settings, fold, Store.Baseline);

        // The folds judge the procedure that made the winner, so they learn where it does.
        if (Store.Unlearned is { } unlearned)
            folder.Store.Unlearned = unlearned;
        return folder;
    }

    /// <summary>Whether a process is working in the folder. A killed one leaves its lock file, unlocked.</summary>
    public static bool IsInUse(string path)
    {
        try
        {
            File.OpenRead(System.IO.Path.Combine(path, LockFile)).Dispose();
            return false;
        }
        catch (IOException error)
        {
            return error is not FileNotFoundException;
        }
    }

    /// <summary>Writes best.cs. If the user has edited that, it stays, and best-2.cs takes its place.</summary>
    public void WriteBest(string code)
    {
        BestPath = Enumerable.Range(1, int.MaxValue).Select(n => this[n == 1 ? BestFile : $"best-{n}.cs"])
            .First(path => !File.Exists(path) || File.ReadAllText(path) is var text
                && (text == written || text == code || Store.HasProgram(text)));
        WholeFile.Write(BestPath, written = code);
    }

    /// <summary>Writes the winner, and beside it the judged queries that it may learn from.</summary>
    public void WriteWinner(string code, JudgmentSet? judgments)
    {
        WriteBest(code);
        judgments?.Save(JudgmentsPath);
    }

    public void Dispose()
    {
        Store.Dispose();
        held.Dispose();
    }

    void Discard()
    {
        Store.Dispose();
        File.Delete(this[RunStore.FileName]);
        held.Dispose();
        if (IsNew && !Directory.EnumerateFileSystemEntries(Path).Any())
            Directory.Delete(Path);
    }
}

using RankEvolve.Evaluation;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Operations.Reports;

/// <summary>Writes the report of one run, or of several, and never over a file that is not an earlier report.</summary>
/// <param name="Page">The page, if not the usual one.</param>
/// <param name="Figures">A folder for each chart as a file of its own.</param>
/// <param name="Lines">A file for the steps as JSON Lines.</param>
sealed record ReportFiles(string? Page, string? Figures, string? Lines)
{
    public const string OverlayFile = "comparison.html";

    public ReportResult Write(string[] folders, Action<string> warn)
    {
        var stores = new List<RunStore>();
        try
        {
            stores.AddRange(folders.Select(RunStore.Read));
            List<RunSnapshot> runs =
                [.. folders.Zip(stores, (folder, store) => new RunSnapshot(folder, store, RunFolder.IsInUse(folder)))];
            var namesakes = runs.Zip(folders).GroupBy(one => one.First.Name).Where(same => same.Count() > 1);
            foreach (var (run, folder) in namesakes.SelectMany(same => same))
                run.Name = folder;

            var page = Page ?? (runs.Count > 1 ? OverlayFile : Path.Combine(folders[0], RunFolder.ReportFile));
            var files = Render(runs, page, warn).ToList();
            RequireOwnPlaces(files.ConvertAll(file => Path.GetFullPath(file.Path)), folders);
            files.ForEach(file => RequireOurs(file.Path, file.Signature));
            files.ForEach(file => WholeFile.Write(file.Path, file.Text));
            return new ReportResult(files.ConvertAll(file => file.Path));
        }
        finally
        {
            stores.ForEach(store => store.Dispose());
        }
    }

    /// <summary>A run's report is kept for that run's own page, whether or not it has been written yet.</summary>
    static void RequireOwnPlaces(List<string> paths, string[] folders)
    {
        if (paths.CountBy(path => path).FirstOrDefault(same => same.Value > 1).Key is { } twice)
            throw new InputException($"{twice} is named for two of the files. Give each its own name.");
        foreach (var (i, path) in paths.Index())
        {
            var isReportOfRun = Path.GetFileName(path).Equals(RunFolder.ReportFile, StringComparison.OrdinalIgnoreCase)
                && File.Exists(Path.Combine(Path.GetDirectoryName(path)!, RunStore.FileName));
            var isOwnPage = i == 0 && folders is [var only]
                && path == Path.GetFullPath(Path.Combine(only, RunFolder.ReportFile));
            if (isReportOfRun && !isOwnPage)
                throw new InputException($"{path} is the report of the run in that folder. Choose another name.");
        }
    }

    static void RequireOurs(string path, string signature)
    {
        if (Path.GetFileName(path).Length == 0 || Directory.Exists(path))
            throw new InputException($"\"{path}\" is not a file's name. Give one, as in --out ablation.html.");
        if (!File.Exists(path))
            return;
        using var reader = new StreamReader(path);
        var start = new char[256];
        var opening = new string(start, 0, reader.ReadBlock(start));
        if (opening.Length > 0 && !opening.Contains(signature, StringComparison.Ordinal))
            throw new InputException($"{path} exists, and this command did not write it. Choose another name.");
    }

    /// <summary>Each file with a mark that any earlier one of its kind has near its start.</summary>
    IEnumerable<(string Path, string Signature, string Text)> Render(
        List<RunSnapshot> runs, string page, Action<string> warn)
    {
        var overlay = runs.Count > 1 ? new OverlayPage(runs) : null;
        if (overlay?.Caveat is { } caveat)
            warn(caveat);
        var text = overlay?.Render() ?? new RunPage(runs[0], new StepArchive()).Render();
        yield return (page, Reports.Page.Signature, text);
        foreach (var chart in Figures is null ? [] : new Charts(runs).All)
            yield return (Path.Combine(Figures!, $"{chart.Name}.svg"), "<svg", chart.Document());
        if (Lines is not null)
            yield return (Lines, StepLines.Signature, StepLines.Of(runs));
    }
}

sealed record ReportResult(List<string> Files);

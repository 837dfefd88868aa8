using System.CommandLine;
using System.Text.Json.Nodes;
using RankEvolve.Cli.Report;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Store;

namespace RankEvolve.Cli.Commands;

static class ReportCommand
{
    const string OverlayFile = "comparison.html";

    static readonly Argument<string[]> Folders = new("DIR")
    {
        Description = "A run's folder, or several.",
        Arity = ArgumentArity.OneOrMore,
    };

    static readonly Option<string?> Out = new("--out")
    {
        Description = $"The page to write. The default is the run's report, or {OverlayFile} for several.",
        HelpName = "file",
    };

    static readonly Option<string?> Svg =
        new("--svg") { Description = "Also write each chart to this folder.", HelpName = "dir" };

    static readonly Option<string?> Lines =
        new("--jsonl") { Description = "Also write the steps as JSON Lines.", HelpName = "file" };

    public static Command Create()
    {
        var command = new Command(
            "report",
            "Write a run's report again, or lay several runs over each other.\n"
            + "Example: rankevolve report runs/freeform runs/constrained --out ablation.html --svg figures")
        {
            Folders, Out, Svg, Lines, CommonOptions.Json,
        };
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed), cancellation).WaitAsync(cancellation));
        return command;
    }

    static void Run(ParseResult parsed)
    {
        var folders = parsed.GetRequiredValue(Folders);
        var stores = new List<RunStore>();
        try
        {
            stores.AddRange(folders.Select(RunStore.Open));
            List<RunSnapshot> runs =
                [.. folders.Zip(stores, (folder, store) => new RunSnapshot(folder, store, IsHeld(folder)))];
            var namesakes = runs.Zip(folders).GroupBy(one => one.First.Name).Where(same => same.Count() > 1);
            foreach (var (run, folder) in namesakes.SelectMany(same => same))
                run.Name = folder;

            var page = parsed.GetValue(Out)
                ?? (runs.Count > 1 ? OverlayFile : Path.Combine(folders[0], RunFolder.ReportFile));
            Write([.. Files(parsed, runs, page)], parsed.GetValue(CommonOptions.Json));
        }
        finally
        {
            stores.ForEach(store => store.Dispose());
        }
    }

    /// <summary>Each file with a mark that any earlier one of its kind has near its start.</summary>
    static IEnumerable<(string Path, string Signature, string Text)> Files(
        ParseResult parsed, List<RunSnapshot> runs, string page)
    {
        var overlay = runs.Count > 1 ? new OverlayPage(runs) : null;
        if (overlay?.Caveat is { } caveat)
            Terminal.Warn(caveat);
        yield return (page, Page.Signature, overlay?.Render() ?? new RunPage(runs[0], new StepArchive()).Render());
        if (parsed.GetValue(Svg) is { } figures)
        {
            foreach (var chart in new Charts(runs).All)
                yield return (Path.Combine(figures, $"{chart.Name}.svg"), "<svg", chart.Document());
        }
        if (parsed.GetValue(Lines) is { } lines)
            yield return (lines, StepLines.Signature, StepLines.Of(runs));
    }

    static void Write(List<(string Path, string Signature, string Text)> files, bool json)
    {
        foreach (var (path, signature, _) in files)
        {
            if (Path.GetFileName(path).Length == 0 || Directory.Exists(path))
                throw new InputException($"\"{path}\" is not a file's name. Give one, as in --out ablation.html.");
            var opening = File.Exists(path) ? Opening(path) : "";
            if (opening.Length > 0 && !opening.Contains(signature, StringComparison.Ordinal))
                throw new InputException($"{path} exists, and this command did not write it. Choose another name.");
        }
        foreach (var (path, _, text) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            WholeFile.Write(path, text);
        }
        if (json)
            Terminal.Print(
                new JsonObject { ["files"] = new JsonArray([.. files.Select(file => JsonValue.Create(file.Path))]) });
        else
            Terminal.Print(string.Join('\n', files.Select(file => file.Path)));
    }

    static string Opening(string path)
    {
        using var reader = new StreamReader(path);
        var start = new char[256];
        return new string(start, 0, reader.ReadBlock(start));
    }

    /// <summary>Whether a process is working in the folder. A killed one leaves its lock file, unlocked.</summary>
    static bool IsHeld(string folder)
    {
        try
        {
            File.OpenRead(Path.Combine(folder, "run.lock")).Dispose();
            return false;
        }
        catch (IOException error)
        {
            return error is not FileNotFoundException;
        }
    }
}

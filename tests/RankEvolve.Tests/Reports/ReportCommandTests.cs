using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using RankEvolve.Evolution.Store;
using RankEvolve.Operations.Reports;

namespace RankEvolve.Tests.Reports;

[Collection<SharedRun>]
public sealed class ReportCommandTests(FinishedRun run)
{
    [Fact]
    public void A_report_names_no_path_and_allows_no_network()
    {
        var page = File.ReadAllText(run.Report);

        Assert.DoesNotContain(run.Folder.Path, page);
        Assert.Contains("Content-Security-Policy\" content=\"default-src 'none';", page);
    }

    [Fact]
    public async Task Charts_are_written_as_svg_and_steps_as_json_lines()
    {
        var result = await Tool.RunAsync(
            "report", run.Copy("files"), "--svg", run.Folder["figures"],
                "--jsonl", run.Folder["steps.jsonl"], "--json");

        Assert.Equal(7, result.Json["files"].AsArray().Count(file => File.Exists((string)file)));
        Assert.Contains("Fittest so far", XDocument.Load(run.Folder["figures/fitness.svg"]).Root.Value);
        var steps = File.ReadLines(run.Folder["steps.jsonl"]).Select(line => JsonNode.Parse(line)).ToList();
        Assert.Equal(["seed", "placed", "failed", "failed"], steps.Select(step => (string)step["outcome"]));
        Assert.Equal(0.9262, (double)steps[0]["fitness"], 4);
        Assert.Equal(FinishedRun.Hostile, (string)steps[3]["replies"][0]["text"]);
    }

    [Fact]
    public async Task A_file_of_the_users_is_never_overwritten()
    {
        var notes = run.Folder.Write("notes.html", "<p>mine");

        var result = await Tool.RunAsync("report", run.Path, "--out", notes);

        Assert.Equal(2, result.Status);
        Assert.Contains("Choose another name", result.Error);
        Assert.Equal("<p>mine", File.ReadAllText(notes));
    }

    [Fact]
    public async Task An_extended_run_is_shown_under_way_and_after_an_interrupt_as_stopped()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test sends a POSIX signal.");
        var report = Path.Combine(run.Copy("extended"), "report.html");
        using var model = new ModelServer("No patch.", ModelAnswer.Hang);
        var process = run.Start(model, "resume", "extended", "--steps", "9");
        var finished = Tool.FinishAsync(process);

        while (!finished.IsCompleted
            && !(File.Exists(report) && File.ReadAllText(report).Contains("The run is at step 4 of 9")))
            await Task.Delay(100);
        Assert.False(finished.IsCompleted);
        await Tool.RunAsync("report", run.Folder["extended"], "--out", run.Folder["meanwhile.html"]);
        Process.Start("kill", ["-TERM", $"{process.Id}"]).Dispose();

        Assert.Equal(130, (await finished).Status);
        Assert.Contains("The run is at step 4 of 9", File.ReadAllText(run.Folder["meanwhile.html"]));
        Assert.Contains("The run stopped at step 4 of 9", File.ReadAllText(report));
        Assert.DoesNotContain("beats", File.ReadAllText(report));
    }

    [Fact]
    public async Task A_report_that_cannot_be_written_gives_one_warning_and_no_error()
    {
        using var folder = RunFolder.Open(run.Copy("blocked"));
        Directory.CreateDirectory(folder[RunFolder.ReportFile]);
        var warnings = new List<string>();

        await new LiveReport(folder, warnings.Add).DisposeAsync();

        Assert.StartsWith("The report could not be written", Assert.Single(warnings));
    }

    [Fact]
    public void The_offline_proposer_is_not_passed_off_as_a_model()
    {
        using var store = RunStore.Open(run.Copy("offline", "DELETE FROM run WHERE key = 'proposer'"));
        store.Settings = store.Settings with { Model = new() };

        var page = new RunPage(new RunSnapshot("offline", store, underWay: true), new StepArchive()).Render();

        Assert.Contains("not a language model", page);
    }

    [Fact]
    public void Runs_with_different_objectives_are_overlaid_with_a_caveat()
    {
        using RunStore one = RunStore.Open(run.Path), other = RunStore.Open(run.Copy("penalised"));
        other.Settings = other.Settings with { Objective = new() { ComplexityPenalty = 0.1 } };

        var page = new OverlayPage([new RunSnapshot("one", one, false), new RunSnapshot("other", other, false)])
            .Render();

        Assert.Contains("not on one scale", page);
    }
}

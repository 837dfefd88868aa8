using Microsoft.Playwright;
using RankEvolve.Evolution.Store;
using RankEvolve.Operations.Reports;
using static Microsoft.Playwright.Assertions;

namespace RankEvolve.Tests.Reports;

[Collection<SharedRun>]
public sealed class BrowserTests(FinishedRun run)
{
    static BrowserTests() => SetDefaultExpectTimeout(30_000);

    [Fact]
    public async Task The_report_leads_with_the_verdict_and_has_every_figure()
    {
        await using var page = await run.Browser.OpenAsync(run.Report);

        await Expect(page["h1"]).ToHaveTextAsync("The winner beats bm25 on held-out data");
        await Expect(page[".tiles div"].First).ToHaveTextAsync("Held-out fitness, against bm25+0.07380.9262 → 1.0000");
        await Expect(page[".tiles"]).ToContainTextAsync("40 queries better, 0 worse");
        await Expect(page[".tiles"]).ToContainTextAsync("3,300 tokens");
        await Expect(page["#datasets tbody tr"].First).ToContainTextAsync("0.6309 → 1.0000 +0.3691");
        await Expect(page["svg:visible"]).ToHaveCountAsync(5);
        await Expect(page[".grid"]).ToHaveCountAsync(3);
        await Expect(page["#parts tbody tr"]).Not.ToHaveCountAsync(0);
        await page["#ancestor-1 summary"].ClickAsync();
        await Expect(page["#ancestor-1 summary"]).ToContainTextAsync("+0.0738");
        await Expect(page["#ancestor-1 .removed:visible"]).ToContainTextAsync("B = 0.4f");
    }

    [Fact]
    public async Task The_report_shows_what_the_verdict_rests_on_and_what_to_do_next()
    {
        await using var page = await run.Browser.OpenAsync(run.Report);

        await Expect(page[".next"]).ToContainTextAsync("rankevolve serve --ranker best.cs");
        await Expect(page["#comparisons p"]).ToContainTextAsync("50% of the winner's top 10 is unjudged");
        await Expect(page["#comparisons tbody td"]).ToHaveTextAsync(
            ["bm25 first seed", "+0.0738", "+0.0738 to +0.0738", "p < 0.001", "40 / 0", "50%"]);
        await Expect(page["#queries details"]).ToHaveCountAsync(3);
        await page["#query-0 summary"].ClickAsync();
        await Expect(page["#query-0 .badge:visible"]).ToHaveTextAsync(["unjudged", "grade 1", "grade 1", "unjudged"]);
    }

    [Fact]
    public async Task Steps_can_be_filtered_sorted_and_opened()
    {
        await using var page = await run.Browser.OpenAsync(run.Report);

        await page["#order"].SelectOptionAsync("fitness");
        await Expect(page["#rows a"]).ToHaveTextAsync(["1", "0", "2", "3"]);
        await page["#outcome"].SelectOptionAsync("Failed");
        await Expect(page["#rows a"]).ToHaveTextAsync(["2", "3"]);
        await page["#filter"].FillAsync("NOWHERE");
        await page["#rows tr"].ClickAsync();
        await Expect(page["dialog .failure"]).ToContainTextAsync("The name 'Nowhere' does not exist");
        await page["dialog"].GetByText("Prompt", new() { Exact = true }).ClickAsync();
        await Expect(page["dialog .prompt:visible"]).ToContainTextAsync("class Bm25");
        await page["#parent"].ClickAsync();
        await Expect(page["#dialog-title"]).ToHaveTextAsync("Seed");
        await page.Page.Keyboard.PressAsync("Escape");
        await Expect(page["dialog"]).ToBeHiddenAsync();
    }

    [Fact]
    public async Task Markup_in_a_reply_an_idea_code_or_a_name_shows_as_text()
    {
        await using var page = await run.Browser.OpenAsync(run.Report);

        await Expect(page["#datasets"]).ToContainTextAsync(FinishedRun.Dataset);
        await Expect(page["#ancestor-1 .added"]).ToContainTextAsync(FinishedRun.Hostile);
        await Expect(page["#row-1"]).ToContainTextAsync("<img src=x onerror=");
        await page[".grid .winner"].ClickAsync();
        await Expect(page["dialog .reply"]).ToContainTextAsync(FinishedRun.Hostile);
        await Expect(page["img"]).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task On_a_phone_in_dark_mode_the_page_is_dark_and_fits_the_screen()
    {
        await using var page = await run.Browser.OpenAsync(
            run.Report, new() { ViewportSize = new() { Width = 360, Height = 740 }, ColorScheme = ColorScheme.Dark });

        await Expect(page["body"]).ToHaveCSSAsync("background-color", "rgb(15, 18, 24)");
        await Expect(page[".small svg:visible"]).ToHaveCountAsync(5);
        Assert.Equal(360, await page.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    [Fact]
    public async Task Five_thousand_steps_make_a_modest_file_from_which_any_prompt_opens()
    {
        // Each prompt has the run's real text, and a line of its own that cannot be compressed away.
        var file = Write(run.Copy("long", Repeated(5000) + """
            INSERT INTO prompts
            SELECT s.step, system_message, 'marker ' || s.step || ' ' || hex(randomblob(200)) || char(10)
              || text || text || text || text || text || text || text
            FROM steps s, prompts p WHERE s.step > 3 AND p.step = 1;
            """));
        using (var store = RunStore.Open(run.Folder["long"]))
            Assert.InRange(store.Calls.Prompt(4321).User.Length, 10_000, 30_000);
        Assert.InRange(new FileInfo(file).Length, 0, 4_000_000);

        await using var page = await run.Browser.OpenAsync(file);
        await Expect(page["#count"]).ToHaveTextAsync("25 of 5,001 shown");
        await page["#more"].ClickAsync();
        await Expect(page["#rows tr"]).ToHaveCountAsync(50);
        await page["#filter"].FillAsync("4321");
        await page["#row-4321 a"].ClickAsync();
        await Expect(page["dialog .prompt"].First).ToContainTextAsync("marker 4321 ");
    }

    [Fact]
    public async Task A_page_that_refreshes_keeps_the_place_the_filter_and_an_open_step()
    {
        var file = Write(run.Copy("live", Repeated(60)), underWay: true);
        await using var page = await run.Browser.OpenAsync(file, fakeClock: true);
        await page["#ancestor-1 summary"].ClickAsync();
        await page["#filter"].FillAsync("copy");
        await page["#row-10 a"].ClickAsync();
        await Expect(page["dialog"]).ToBeVisibleAsync();

        // The finished report has a table of parts above the steps.
        const string Finish = "UPDATE run SET value = json_set(value, '$.steps', 70) WHERE key = 'verdict'";
        File.Copy(Write(run.Copy("later", Repeated(70) + Finish)), file, overwrite: true);
        await page.Page.Clock.RunForAsync(60_000);
        await Expect(page["h1"]).ToContainTextAsync("step 60 of");
        await page["#close"].ClickAsync();
        var before = await page["#row-10"].BoundingBoxAsync();
        await page.Page.Clock.FastForwardAsync(20_000);

        await Expect(page["#count"]).ToHaveTextAsync("25 of 67 shown");
        await Expect(page["#parts"]).ToBeVisibleAsync();
        await Expect(page["#ancestor-1 .diff"]).ToBeVisibleAsync();
        Assert.Equal(before.Y, (await page["#row-10"].BoundingBoxAsync()).Y, 1f);
    }

    [Fact]
    public async Task Runs_are_overlaid_under_their_names()
    {
        var other = run.Copy("a_{b} & c", Repeated(9));
        var result = await Tool.RunAsync("report", run.Path, other, "--out", run.Folder["both.html"]);
        Assert.Equal((0, ""), (result.Status, result.Error));

        await using var page = await run.Browser.OpenAsync(run.Folder["both.html"]);
        await Expect(page[".wide .legend span"]).ToHaveTextAsync(["first", "a_{b} & c"]);
        await Expect(page["article .badge"]).ToContainTextAsync(["The winner beats bm25", "The run stopped at step 9"]);
    }

    /// <summary>SQL that lengthens the run with variations on step 1.</summary>
    static string Repeated(int steps) => $"""
        WITH RECURSIVE n(i) AS (SELECT 4 UNION ALL SELECT i + 1 FROM n WHERE i < {steps})
        INSERT INTO steps
        SELECT i, i % 3, 0, 0, 'Outranked', 'copy', '', replace(code, '0.9f', '0.' || i || 'f'), size + i % 50, i % 7,
          fitness - (i * 37 % 101) / 1000.0, measurement, merit - (i * 37 % 101) / 1000.0, per_query
        FROM n, steps WHERE step = 1;
        """;

    static string Write(string folder, bool underWay = false)
    {
        using var store = RunStore.Open(folder);
        var file = Path.Combine(folder, "report.html");
        File.WriteAllText(file, new RunPage(new RunSnapshot(folder, store, underWay), new StepArchive()).Render());
        return file;
    }
}

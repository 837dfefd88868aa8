using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace RankEvolve.Tests.Serving;

public sealed class ServeTests(Served served) : IClassFixture<Served>
{
    [Fact]
    public async Task A_search_answers_with_what_the_search_command_prints_on_loopback_only()
    {
        var printed = await Tool.RunAsync("search", served.Corpus, "café mug", "--top", "2", "--json");

        var (status, answer) = await AskAsync(served, "/search?q=caf%C3%A9+mug&top=2");

        Assert.Equal((200, 2), (status, answer["hits"].AsArray().Count));
        Assert.True(JsonNode.DeepEquals(printed.Json, answer), answer.ToJsonString());
        Assert.Equal("127.0.0.1", served.Client.BaseAddress.Host);
    }

    [Fact]
    public async Task A_batch_is_answered_in_order_by_the_ranker_that_it_names()
    {
        var (_, answer) = await AskAsync(served, "/search", """{"queries": ["lamp", "", "mug"], "ranker": "moody"}""");

        Assert.Equal(["c", "", "b a"], answer["results"].AsArray().Select(Ids));
    }

    [Theory]
    [InlineData("", "a")]
    [InlineData("other.csv", "x")]
    [InlineData("plain", "")]
    public async Task A_winner_is_served_on_documents_that_are_read_as_in_its_run(string corpus, string found)
    {
        using var folder = new TempFolder();
        folder.Write("data/documents.csv", "id,text\na,<b>café</b> mug\nb,lamp\n");
        folder.Write("data/judgments.csv", "query,doc_id,grade\nmug,a,1\nlamp,b,1\n");
        folder.Write("other.csv", "id,text\nx,<b>café</b> table\ny,chair\n");
        folder.Write("plain/documents.csv", "id,text\np,café chair\nq,sofa\n");
        folder.Write("plain/judgments.csv", "query,doc_id,grade\nchair,p,1\nsofa,q,1\n");
        var configuration = folder.Write(
            "run.yaml", "datasets: [{source: data, fold_accents: true, strip_html: true}, plain]\nheld_out_share: 0\n");
        var run =
            await Tool.RunAsync("evolve", configuration, "--seed", "bm25", "--steps", "1", "--out", folder["run"]);
        Assert.True(run.Status == 0, run.Error);

        string[] documents = corpus == "" ? [] : [folder[corpus]];
        await using var winner = new Served { Arguments = [.. documents, "--ranker", folder["run/best.cs"]] };
        await winner.InitializeAsync();

        Assert.Equal(found, Ids((await AskAsync(winner, "/search?q=cafe")).Answer));
        Assert.Equal("", Ids((await AskAsync(winner, "/search?q=b")).Answer));
    }

    [Fact]
    public async Task With_no_documents_and_no_run_it_says_what_to_name()
    {
        var result = await Tool.RunAsync("serve", "--port", "0");

        Assert.Equal(2, result.Status);
        Assert.Contains("Name the documents to serve", result.Error);
    }

    [Fact]
    public async Task Health_names_the_rankers() => Assert.Equal(
        """{"status":"ok","documents":3,"rankers":["bm25","moody"]}""",
        (await AskAsync(served, "/health")).Answer.ToJsonString());

    [Theory]
    [InlineData("\"lamp\" {{query}} \\ &top=0", 1)]
    [InlineData("図書館の本 lamp ", 2500)]
    public async Task A_query_stays_text_however_odd_or_long(string text, int times)
    {
        var query = string.Concat(Enumerable.Repeat(text, times));

        var (_, answer) = await AskAsync(served, $"/search?q={Uri.EscapeDataString(query)}");

        Assert.Equal((query, "c"), ((string)answer["query"], Ids(answer)));
    }

    [Theory]
    [InlineData("/search", "", 400, "q=TEXT")]
    [InlineData("/search?q=a&top=1001", "", 400, "from 1 to 1,000")]
    [InlineData("/search?q=a&top=many", "", 400, "from 1 to 1,000")]
    [InlineData("/search?q=a&ranker=other", "", 400, "one of bm25, moody")]
    [InlineData("/search?q=throw&ranker=moody", "", 500, "near line 8: InvalidOperationException: as asked")]
    [InlineData("/elsewhere", "", 404, "/search")]
    [InlineData("/search", "{\"queries\": [", 400, "Send JSON such as")]
    [InlineData("/search", "{\"queries\": [null]}", 400, "must be text")]
    [InlineData("/search", "{\"queries\": [], \"size\": 3}", 400, "$.size")]
    public async Task A_mistake_gets_a_status_and_a_reason(string path, string body, int expected, string reason)
    {
        var (status, answer) = await AskAsync(served, path, body);

        Assert.Equal(expected, status);
        Assert.Contains(reason, (string)answer["error"]);
    }

    [Theory]
    [InlineData(1, 100_001, 400)]
    [InlineData(1001, 1, 400)]
    [InlineData(50, 100_000, 413)]
    public async Task Too_much_is_refused(int queries, int length, int expected)
    {
        var body = JsonSerializer.Serialize(new { queries = Enumerable.Repeat(new string('a', length), queries) });

        Assert.Equal(expected, (await AskAsync(served, "/search", body)).Status);
    }

    [Fact]
    public async Task A_request_under_another_sites_name_is_refused()
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "/health") { Headers = { Host = "other.test" } };

        Assert.Equal(403, (int)(await served.Client.SendAsync(request)).StatusCode);
    }

    [Fact]
    public async Task A_port_that_is_taken_is_a_clear_error()
    {
        var second = await Tool.RunAsync("serve", served.Corpus, "--port", $"{served.Client.BaseAddress.Port}");

        Assert.Equal(1, second.Status);
        Assert.Contains("Choose another --port", second.Error);
    }

    [Fact]
    public async Task A_ranker_that_hangs_is_given_up_on_and_the_server_still_stops_cleanly()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "There is no kill command.");
        await using var hasty = new Served { Flags = ["--timeout", "3"] };
        await hasty.InitializeAsync();

        Assert.Equal(504, (await AskAsync(hasty, "/search?q=hang&ranker=moody")).Status);
        Assert.Equal(200, (await AskAsync(hasty, "/health")).Status);
        await Process.Start("kill", ["-TERM", $"{hasty.Process.Id}"]).WaitForExitAsync();

        Assert.Equal("", await hasty.Process.StandardError.ReadToEndAsync().WaitAsync(TimeSpan.FromMinutes(1)));
        await hasty.Process.WaitForExitAsync();
        Assert.Equal(0, hasty.Process.ExitCode);
    }

    [Fact]
    public async Task The_page_shows_two_rankers_side_by_side_and_keeps_text_as_text()
    {
        var executable = Environment.GetEnvironmentVariable("RANKEVOLVE_CHROMIUM")
            ?? InstalledPrograms.Find("chromium", "chromium-browser", "google-chrome");
        Assert.SkipWhen(executable is null, "No Chromium: put chromium on PATH, or its path in RANKEVOLVE_CHROMIUM.");
        SetDefaultExpectTimeout(30_000);
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = executable,
            Args = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        });
        var (page, trouble) = (await browser.NewPageAsync(), new List<string>());
        page.PageError += (_, error) => trouble.Add(error);
        page.Console += (_, message) => trouble.Add(message.Text);

        await page.GotoAsync($"{served.Client.BaseAddress}?q=zebra");
        await Expect(page.Locator(".status").First).ToHaveTextAsync("No document matches the query.");
        await page.GetByRole(AriaRole.Searchbox).FillAsync("<b>mugs");
        await page.Keyboard.PressAsync("Enter");

        await Expect(page.Locator("h3")).ToHaveTextAsync(["Mug", Served.Markup, Served.Markup, "Mug"]);
        await Expect(page.Locator("h2")).ToHaveTextAsync(["bm25", "moody"]);
        await Expect(page.Locator(".other").First).ToHaveTextAsync("#2 for moody");
        await Expect(page.Locator("main img, main script, main b")).ToHaveCountAsync(0);
        var (left, right) = (page.Locator("section").First, page.Locator("section").Last);
        Assert.Equal((await left.BoundingBoxAsync()).Y, (await right.BoundingBoxAsync()).Y);
        await page.GoBackAsync();
        await Expect(page.GetByRole(AriaRole.Searchbox)).ToHaveValueAsync("zebra");
        Assert.Empty(trouble);
    }

    static string Ids(JsonNode answer) => string.Join(' ', answer["hits"].AsArray().Select(hit => (string)hit["id"]));

    static async Task<(int Status, JsonNode Answer)> AskAsync(Served server, string path, string body = "")
    {
        using var request = new HttpRequestMessage(body == "" ? HttpMethod.Get : HttpMethod.Post, path);
        if (body != "")
            (request.Content, request.Headers.ExpectContinue) = (new StringContent(body), true);
        using var response = await server.Client.SendAsync(request);
        return ((int)response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync()));
    }
}

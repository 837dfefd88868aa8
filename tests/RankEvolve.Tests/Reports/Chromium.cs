using Microsoft.Playwright;

namespace RankEvolve.Tests.Reports;

/// <summary>The machine's own headless Chromium, started on first use.</summary>
sealed class Chromium : IAsyncDisposable
{
    static readonly string Executable = Environment.GetEnvironmentVariable("RANKEVOLVE_CHROMIUM")
        ?? InstalledPrograms.Find("chromium", "chromium-browser", "google-chrome");

    IPlaywright playwright;
    IBrowser browser;

    /// <summary>Skips the test where there is no Chromium.</summary>
    public async Task<Visit> OpenAsync(string file, BrowserNewPageOptions options = null, bool fakeClock = false)
    {
        Assert.SkipWhen(Executable is null, "No Chromium: put chromium on PATH, or its path in RANKEVOLVE_CHROMIUM.");
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Executable,
            Args = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"],
        });
        var visit = new Visit(await browser.NewPageAsync(options), new Uri(file).AbsoluteUri);
        if (fakeClock)
            await visit.Page.Clock.InstallAsync();
        await visit.Page.GotoAsync(visit.Address);
        return visit;
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        playwright?.Dispose();
    }
}

/// <summary>An open page. Closing it fails the test if it logged an error or asked for anything but itself.</summary>
sealed class Visit : IAsyncDisposable
{
    readonly List<string> trouble = [];

    public Visit(IPage page, string address)
    {
        (Page, Address) = (page, address);
        page.PageError += (_, error) => trouble.Add(error);
        page.Console += (_, message) => trouble.Add(message.Text);
        page.Request += (_, request) =>
        {
            if (!request.IsNavigationRequest || !request.Url.StartsWith("file:", StringComparison.Ordinal))
                trouble.Add($"request for {request.Url}");
        };
    }

    public IPage Page { get; }

    public string Address { get; }

    public ILocator this[string selector] => Page.Locator(selector);

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(trouble);
    }
}

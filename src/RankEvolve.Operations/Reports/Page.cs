using System.Security.Cryptography;
using System.Text;
using RankEvolve.Evolution;

namespace RankEvolve.Operations.Reports;

/// <summary>The one self-contained file that every report is. Its policy lets only its own script run.</summary>
static class Page
{
    static readonly Embedded Files = new(typeof(Page).Assembly);

    /// <summary>What tells a report from a user's own file.</summary>
    public const string Signature = "<meta name=\"generator\" content=\"RankEvolve report";

    public static string Render(string title, string template, object model, bool scripted)
    {
        var script = scripted ? Files.Text("report.js") : "";
        return Files.Render("page.html", new
        {
            Title = title,
            Style = Files.Text("report.css"),
            Body = Files.Render(template, model),
            Script = script,
            ScriptHash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script))),
            Written = $"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} UTC",
        });
    }
}

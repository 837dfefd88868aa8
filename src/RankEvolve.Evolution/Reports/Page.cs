using System.Security.Cryptography;
using System.Text;

namespace RankEvolve.Evolution.Reports;

/// <summary>The one self-contained file that every report is. Its policy lets only its own script run.</summary>
static class Page
{
    /// <summary>What tells a report from a user's own file.</summary>
    public const string Signature = "<meta name=\"generator\" content=\"RankEvolve report";

    public static string Render(string title, string template, object model, bool scripted)
    {
        var script = scripted ? Embedded.Text("report.js") : "";
        return Mustache.Render("page.html", new
        {
            Title = title,
            Style = Embedded.Text("report.css"),
            Body = Mustache.Render(template, model),
            Script = script,
            ScriptHash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script))),
            Written = $"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} UTC",
        });
    }
}

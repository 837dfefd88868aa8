using System.Globalization;
using Stubble.Core;
using Stubble.Core.Builders;
using Stubble.Core.Settings;

namespace RankEvolve.Evolution.Reports;

/// <summary>
/// Fills an embedded Mustache file from an object's properties. Text is always escaped, and what is filled in is never
/// read as a template.
/// </summary>
static class Template
{
    static readonly StubbleVisitorRenderer Renderer = new StubbleBuilder().Build();

    static readonly Dictionary<string, string> Files = Embedded.Names
        .Where(name => name.EndsWith(".html", StringComparison.Ordinal))
        .ToDictionary(name => name, Embedded.Text);

    public static string Render(string name, object model) =>
        Renderer.Render(Files[name], model, Files, new RenderSettings { CultureInfo = CultureInfo.InvariantCulture });
}

using System.Globalization;
using Stubble.Core;
using Stubble.Core.Builders;
using Stubble.Core.Settings;

namespace RankEvolve.Evolution;

/// <summary>
/// Fills an embedded Mustache file from an object's properties. Text is escaped for HTML, and what is filled in is
/// never
/// read as a template.
/// </summary>
static class Mustache
{
    static readonly StubbleVisitorRenderer Renderer = new StubbleBuilder().Build();

    static readonly Dictionary<string, string> Partials = Embedded.Names
        .Where(name => name.EndsWith(".html", StringComparison.Ordinal))
        .ToDictionary(name => name, Embedded.Text);

    public static string Render(string name, object model) =>
        Renderer.Render(
            Embedded.Text(name), model, Partials, new RenderSettings { CultureInfo = CultureInfo.InvariantCulture });
}

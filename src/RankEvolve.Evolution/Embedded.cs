using System.Globalization;
using System.Reflection;
using Stubble.Core;
using Stubble.Core.Builders;
using Stubble.Core.Settings;

namespace RankEvolve.Evolution;

/// <summary>The text files that ship inside an assembly.</summary>
sealed class Embedded(Assembly assembly)
{
    static readonly StubbleVisitorRenderer Mustache = new StubbleBuilder().Build();
    static readonly RenderSettings Invariant = new() { CultureInfo = CultureInfo.InvariantCulture };

    /// <summary>This assembly's.</summary>
    public static Embedded Files { get; } = new(typeof(Embedded).Assembly);

    public IEnumerable<string> Names => assembly.GetManifestResourceNames();

    Dictionary<string, string> Partials =>
        field ??= Names.Where(name => name.EndsWith(".html", StringComparison.Ordinal))
            .ToDictionary(name => name, Text);

    public string Text(string name)
    {
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>
    /// Fills a Mustache file from an object's properties. Text is escaped for HTML, and what is filled in is never read
    /// as a template.
    /// </summary>
    public string Render(string name, object model) => Mustache.Render(Text(name), model, Partials, Invariant);
}

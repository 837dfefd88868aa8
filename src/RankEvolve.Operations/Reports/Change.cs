namespace RankEvolve.Operations.Reports;

/// <summary>A figure before and after, as the page shows it. More is better.</summary>
sealed class Change(double before, double after)
{
    public string Before => $"{before:F4}";

    public string After => $"{after:F4}";

    public string By => $"{after - before:+0.0000;−0.0000;0.0000}";

    public string Tone => Math.Round(after - before, 4) switch { > 0 => "good", < 0 => "bad", _ => "flat" };
}

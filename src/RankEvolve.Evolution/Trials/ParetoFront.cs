namespace RankEvolve.Evolution.Trials;

static class ParetoFront
{
    /// <summary>
    /// The steps that no other matches in quality, latency and size all at once, by descending quality.
    /// </summary>
    public static List<Scored> Of(IEnumerable<Trial> steps)
    {
        var byQuality = steps.OfType<Scored>()
            .Where(step => step.Outcome != Outcome.Duplicate)
            .OrderByDescending(step => step.Measurement.Quality)
            .ThenBy(step => step.Size)
            .ThenBy(step => step.Measurement.QueryMs);
        List<Scored> front = [];
        foreach (var step in byQuality)
        {
            if (!front.Exists(one => one.Size <= step.Size && one.Measurement.QueryMs <= step.Measurement.QueryMs))
                front.Add(step);
        }
        return front;
    }
}

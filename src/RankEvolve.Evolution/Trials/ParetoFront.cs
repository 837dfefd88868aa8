namespace RankEvolve.Evolution.Trials;

static class ParetoFront
{
    /// <summary>
    /// The steps that no other matches in quality, latency and size all at once, by descending quality.
    /// </summary>
    public static List<Trial> Of(IEnumerable<Trial> steps)
    {
        var front = new List<Trial>();
        var measured = steps.Where(step => step.Measurement is not null && step.Outcome != Outcome.Duplicate);
        foreach (var step in measured.OrderByDescending(s => s.Measurement!.Quality).ThenBy(s => s.Size)
            .ThenBy(s => s.Measurement!.QueryMs))
        {
            if (!front.Exists(better =>
                better.Size <= step.Size && better.Measurement!.QueryMs <= step.Measurement!.QueryMs))
                front.Add(step);
        }
        return front;
    }
}

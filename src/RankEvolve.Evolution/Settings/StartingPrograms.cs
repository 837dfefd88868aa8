using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Evolution.Settings;

static class StartingPrograms
{
    public static List<RankerSource> For(RunSettings settings) => [.. settings.Seeds.Select(RankerSource.Resolve)];
}

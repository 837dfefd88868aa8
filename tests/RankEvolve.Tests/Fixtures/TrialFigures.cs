using RankEvolve.Evolution.Trials;

namespace RankEvolve.Tests;

/// <summary>Lets a test read the figures of any step, and get null from one that was not scored.</summary>
static class TrialFigures
{
    extension(Trial trial)
    {
        public double? Fitness => (trial as Scored)?.Fitness;

        public double? Merit => (trial as Scored)?.Merit;

        public Measurement Measurement => (trial as Scored)?.Measurement;
    }
}

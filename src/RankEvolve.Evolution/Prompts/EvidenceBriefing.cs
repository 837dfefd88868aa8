using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation.Ranking;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Seeds;
using RankEvolve.Evolution.Settings;

namespace RankEvolve.Evolution.Prompts;

/// <summary>What a prompt says of the evidence beside words.</summary>
/// <param name="Notes">One for each kind that the run has.</param>
/// <param name="Hidden">The API's types for the kinds that it lacks.</param>
sealed record EvidenceBriefing(List<string> Notes, List<string> Hidden)
{
    public static EvidenceBriefing Of(RunSettings run, IReadOnlyList<Dataset> training, Templates templates)
    {
        var library = PartLibrary.For(run);
        var briefing = new EvidenceBriefing([], []);
        if (Learning.IsIn(training) && run.Target is null)
            briefing.Notes.Add(templates.Fill("learning.md"));
        else
            briefing.Hidden.AddRange(nameof(JudgedQueries), nameof(JudgedWord), nameof(Precedent));

        if (library.HasVectors)
            briefing.Notes.Add(templates.Fill("vectors.md"));
        else
            briefing.Hidden.AddRange(nameof(Vectors), nameof(Cosines));

        var signals = string.Join(", ", library.Signals.Select(signal => signal.Literal));
        if (signals.Length > 0)
            briefing.Notes.Add(templates.Fill("signals.md", ("names", signals)));
        else if (ProductionSeed.Suits(run))
            briefing.Notes.Add(templates.Fill("production.md"));
        else
            briefing.Hidden.Add(nameof(Signal));
        return briefing;
    }
}

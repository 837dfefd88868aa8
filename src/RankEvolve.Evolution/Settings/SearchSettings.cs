namespace RankEvolve.Evolution.Settings;

enum StrategyName
{
    /// <summary>Hill climbing: the best program so far is the parent.</summary>
    Climb,

    /// <summary>The paper's method: islands of MAP-Elites grids.</summary>
    Islands,

    /// <summary>A parent is drawn by how many groups of queries it is best on.</summary>
    Pareto,
}

/// <summary>A setting that is null takes the strategy's own value, which <see cref="Resolved"/> fills in.</summary>
sealed record SearchSettings
{
    /// <summary>None means islands with a language model, and climb without.</summary>
    public StrategyName? Strategy { get; init; }

    public int Islands { get; init; } = 3;

    public int Bins { get; init; } = 12;

    public int? MigrationInterval { get; init; }

    public double MigrationRate { get; init; } = 0.15;

    /// <summary>The chance of a parent drawn evenly from the island.</summary>
    public double? Explore { get; init; }

    /// <summary>The chance of a parent from the elite archive. What remains goes to a draw by merit.</summary>
    public double? Exploit { get; init; }

    public int? ArchiveSize { get; init; }

    public int PopulationSize { get; init; } = 100;

    /// <summary>The fitness that each 1,000 tokens beyond the seed's must earn for a program to be preferred.</summary>
    public double Parsimony { get; init; } = 0.01;

    /// <summary>The extra weight in merit of what is lost on queries where the seed does better.</summary>
    public double RiskAversion { get; init; }

    /// <summary>In merit a dataset's weight is multiplied by its number of queries to this power.</summary>
    public double Pooling { get; init; }

    /// <summary>Whether merit takes recall as its mean at each quarter of the cutoff.</summary>
    public bool Smoothing { get; init; }

    /// <summary>Steps without a new best after which a model is asked to change tack. 0 means never.</summary>
    public int StallSteps { get; init; } = 15;

    /// <summary>Steps in flight. Step n is planned from the results up to step n - Parallel.</summary>
    public int Parallel { get; init; } = 3;

    /// <summary>How often a patch or compile error goes back to the proposer.</summary>
    public int Repairs { get; init; } = 2;

    /// <summary>Whether a child that is clearly behind on a sample skips the rest. None means no.</summary>
    public bool? EarlyRejection { get; init; }

    /// <summary>Whether the search on a large corpus sees only a sample of it.</summary>
    public bool Sampling { get; init; } = true;

    /// <summary>Whether a child that ranks exactly as a known program does is kept out of the grid.</summary>
    public bool RejectSameRanking { get; init; } = true;

    /// <summary>Evaluations spent on a promising child's constants. None means some for a model's child only.</summary>
    public int? TuneEvaluations { get; init; }

    /// <summary>Whether the offline proposer may take parts of the built-in rankers that were evolved.</summary>
    public bool Grafts { get; init; } = true;

    /// <summary>Whether the winner is stripped of parts that are worth less than the tolerance.</summary>
    public bool Simplify { get; init; } = true;

    public double SimplifyTolerance { get; init; } = 0.0005;

    /// <summary>Of explore and exploit, one that is set leaves the other no more than the rest.</summary>
    public SearchSettings Resolved(int seeds)
    {
        // Climbing islands share their best at once, unless they have seeds of their own, which need time apart.
        var (explore, exploit, archive, interval) =
            Strategy == StrategyName.Islands ? (0.2, 0.7, 40, 20) : (0, 1, 1, seeds > 1 ? 20 : 1);
        return this with
        {
            Explore = Explore ?? Math.Min(explore, 1 - (Exploit ?? 0)),
            Exploit = Exploit ?? Math.Min(exploit, 1 - (Explore ?? 0)),
            ArchiveSize = ArchiveSize ?? archive,
            MigrationInterval = MigrationInterval ?? interval,
        };
    }

    /// <summary>The strategy's name, and how its choice of parents was changed, if it was.</summary>
    public string Describe()
    {
        var (own, usual) = (Resolved(1), new SearchSettings { Strategy = Strategy }.Resolved(1));
        var name = (Strategy ?? StrategyName.Climb).ToString().ToLowerInvariant();
        return Strategy == StrategyName.Pareto || Choice(own) == Choice(usual) ? name : $"{name} ({Choice(own)})";

        static string Choice(SearchSettings search) =>
            $"explore {search.Explore:0.###}, exploit {search.Exploit:0.###}, archive {search.ArchiveSize}";
    }
}

using RankEvolve.Targets.Planning;

namespace RankEvolve.Targets;

/// <summary>A search engine that rankers can be shipped to.</summary>
enum Target { Opensearch }

/// <summary>All that a search needs to know of a target.</summary>
static class TargetTraits
{
    extension(Target target)
    {
        /// <summary>As flags, SEED-KIND comments and the names of files spell it.</summary>
        public string Name => target.ToString().ToLowerInvariant();

        /// <summary>As its makers spell it.</summary>
        public string Title => target switch
        {
            Target.Opensearch => "OpenSearch",
            _ => throw new ArgumentOutOfRangeException(nameof(target)),
        };

        /// <summary>The built-in ranker that is its BM25.</summary>
        public string PlainRanker => $"bm25-{target.Name}";

        /// <summary>The best built-in ranker that it can run.</summary>
        public string BestRanker => $"rankevolve-2-{target.Name}";

        /// <summary>Why a search for it may not keep the ranker, or null. Errors are left to the compiler.</summary>
        /// <param name="code">The ranker.</param>
        /// <param name="reorders">Whether it must reorder the <see cref="Production"/> request's hits.</param>
        public string? Violation(string code, bool reorders = false) =>
            Translator.Violation(code, reorders) is { } reason ? $"{target.Title} cannot run this. {reason}" : null;
    }

    public static Target? Named(string name) =>
        Enum.GetValues<Target>().Cast<Target?>().FirstOrDefault(target => target?.Name == name);
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>A channel that is scored: a field of the index, with its own analyzer and similarity.</summary>
/// <param name="Name">The field's name.</param>
/// <param name="Channel">How its tokens are made.</param>
/// <param name="Copies">How many times a field of the documents is copied into it.</param>
/// <param name="Weight">Computed once a term.</param>
/// <param name="Impact">Computed once a posting.</param>
sealed record ScoredChannel(
    string Name, ChannelRecipe Channel, Func<string, int> Copies, Formula Weight, Formula Impact);

/// <summary>A ranker as one request can express it: a sum over channels, and then perhaps a prior.</summary>
/// <param name="Channels">What is summed.</param>
/// <param name="Prior">The final score, from that sum and attributes.</param>
/// <param name="NamedFields">The fields that the ranker asks for by name.</param>
/// <param name="QueryTokens">How many tokens of a query each channel reads.</param>
sealed record Translation(
    IReadOnlyList<ScoredChannel> Channels, Formula? Prior, IReadOnlyList<string> NamedFields, int QueryTokens)
{
    const string Feedback = "Feedback and second passes need a second request, and a template is one.";
    const string OwnTokens = "An analyzer cannot run your code. Use Lowercase, Prefixes, Grams, WordParts or Pairs.";
    const string OneSum = "A request has one sum for each document, to which terms can only be added.";

    static readonly Dictionary<string, string> Beyond = new()
    {
        ["Scores.Top"] = Feedback,
        ["Scores.NewTermWeights"] = Feedback,
        ["Channel.Map"] = OwnTokens,
        ["Channel.Split"] = OwnTokens,
        ["Scores.NewAccumulator"] = OneSum,
        ["Accumulator.Max"] = OneSum,
        ["Term.Text"] = "A script sees a term's statistics, and not its text.",
        ["Query.Words"] = "A script sees one term of the query, and how often the query has it.",
        ["AttributeValues.Percentile"] = "A script sees a document's own value. Scale it by Median, Mean, Min or Max.",
    };

    /// <summary>Whether this engine copies OpenSearch's quirks for every channel.</summary>
    public bool IsExact => Channels.All(scored => scored.Channel.IsIndexed);

    /// <summary>Why a search under this target may not keep the ranker, or null. Errors are the compiler's.</summary>
    public static string? Violation(string code)
    {
        var model = RankerCompiler.Bind(code);
        if (model.GetDiagnostics().Any(found => found.Severity == DiagnosticSeverity.Error))
            return null;
        try
        {
            Of(model, fields: null, exactly: true);
            return null;
        }
        catch (TargetException refusal)
        {
            return refusal.Message;
        }
    }

    /// <exception cref="TargetException">One request cannot express the ranker.</exception>
    public static Translation Of(CompiledRanker ranker, IReadOnlyList<string> fields) =>
        Of(RankerCompiler.Bind(ranker.Code), fields, exactly: false);

    static Translation Of(SemanticModel model, IReadOnlyList<string>? fields, bool exactly)
    {
        var root = model.SyntaxTree.GetRoot();
        RefuseKnownLimits(model, root);
        var ranker = root.DescendantNodes().OfType<TypeDeclarationSyntax>()
            .Select(type => model.GetDeclaredSymbol(type) as INamedTypeSymbol)
            .FirstOrDefault(type => type is { IsAbstract: false }
                && type.InstanceConstructors.Any(one => one.Parameters is [{ Type.Name: nameof(Corpus) }])
                && type.GetMembers(nameof(Ranker.Score)).Any(member => member.IsOverride))
            ?? throw TargetException.At(root, "One class must have both the constructor and Score.");
        var api = new RankerApi(fields);
        new Interpreter(model, api).Run(ranker);

        if (exactly && api.Additions.Find(addition => !addition.Channel.IsIndexed) is { } plain)
            throw TargetException.At(plain.Place, "End this channel with .Indexed(), to score as OpenSearch does.");
        if (api.Additions.Count == 0)
            throw TargetException.At(root, "The ranker adds no term's score, so it finds nothing.");
        if (api.Prior is var (prior, place))
        {
            RefuseInputs(prior, place, input => input is ChannelStatistic { Name: not Statistics.Score }
                ? "Rescore sees the score and attributes, and no statistic of a channel. Put this in the impacts."
                : null);
            ScoreRules.CheckPrior(prior, place);
        }
        var names = new HashSet<string>();
        List<ScoredChannel> channels =
            [.. api.Additions.GroupBy(one => (one.Channel, one.Copies)).Select(same => Sum([.. same], names))];
        var sharing = api.IndexedChannels + channels.Count(scored => !scored.Channel.IsIndexed);
        return new(channels, api.Prior?.Formula, [.. api.NamedFields], IndexedChannel.QueryTokens(sharing));
    }

    // These are named all at once, so that feedback is not hidden behind something that is easier to mend.
    static void RefuseKnownLimits(SemanticModel model, SyntaxNode root)
    {
        var refusals = (
            from name in root.DescendantNodes().OfType<MemberAccessExpressionSyntax>().Select(access => access.Name)
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is { ContainingType: not null, DeclaringSyntaxReferences: [] }
            let reason = Beyond.GetValueOrDefault($"{symbol.ContainingType.Name}.{symbol.Name}")
            where reason is not null
            group name by reason into uses
            select TargetException.At(uses.First(), uses.Key).Message).ToList();
        if (refusals.Count > 0)
            throw new TargetException(string.Join('\n', refusals));
    }

    static ScoredChannel Sum(Addition[] additions, HashSet<string> names)
    {
        var (channel, copies, _, _, place) = additions[0];
        var (weight, impact) = additions is [var only]
            ? (only.Weight, only.Impact)
            : (Formula.One, additions.Select(one => one.Weight * one.Impact).Aggregate((a, b) => a + b));
        var score = weight * impact;
        RefuseInputs(score, place, input => input switch
        {
            AttributeInput => "A term's score cannot read an attribute. Apply it in scores.Rescore.",
            ChannelStatistic { Channel: { } other } when other != channel && copies is null
                && (input.Name != Statistics.Documents || other.IsIndexed || channel.IsIndexed) =>
                $"A script sees only the channel that it scores, and here {channel.Name ?? "another"} is being scored.",
            _ => null,
        });
        if (copies is not null)
            FieldPool.Check(score, copies, place);
        ScoreRules.CheckTerm(score, place);

        var stem = "rank_" + string.Concat((channel.Name ?? "words").Where(char.IsAsciiLetterOrDigit));
        var name = Enumerable.Range(1, names.Count + 1).Select(n => n == 1 ? stem : stem + n).First(names.Add);
        return new(name, channel, field => copies?[field] ?? (channel.ReadsField(field) ? 1 : 0), weight, impact);
    }

    static void RefuseInputs(Formula formula, SyntaxNode place, Func<Input, string?> refusal)
    {
        if (formula.Inputs.Find(input => refusal(input) is not null) is { } input)
        {
            var line = (input as ChannelStatistic)?.Line ?? ((AttributeInput)input).Line;
            throw TargetException.At(place.SyntaxTree, line, refusal(input)!);
        }
    }
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.Planning;

/// <summary>Makes a plan of a ranker, or says by line why there is none.</summary>
static class Translator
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

    /// <summary>Why a search under a target may not keep the ranker, or null. Errors are the compiler's.</summary>
    public static string? Violation(string code, bool reorders)
    {
        var model = RankerCompiler.Bind(code);
        if (model.GetDiagnostics().Any(found => found.Severity == DiagnosticSeverity.Error))
            return null;
        try
        {
            var doesReorder = Plan(model, fields: null, exactly: true).ProductionWeight is not null;
            return doesReorder == reorders ? null
                : reorders ? "Keep the call of scores.Rerank: the user's own request decides what matches."
                : "scores.Rerank needs the user's own request, which `rankevolve import` records.";
        }
        catch (TargetException refusal)
        {
            return refusal.Message;
        }
    }

    /// <exception cref="TargetException">One request cannot express the ranker.</exception>
    /// <exception cref="InputException">The ranker does not fit the documents.</exception>
    public static Plan Plan(CompiledRanker ranker, DocumentLayout layout) => layout.Analyzer == Analyzer.Paper
        ? throw new InputException("No search engine has the paper protocol's analyzer. Use the standard protocol.")
        : Plan(RankerCompiler.Bind(ranker.Code), layout.Fields, exactly: false);

    static Plan Plan(SemanticModel model, IReadOnlyList<string>? fields, bool exactly)
    {
        var root = model.SyntaxTree.GetRoot();
        RefuseKnownLimits(model, root);
        var api = new RankerApi(fields);
        new Interpreter(model, api).Run(RankerClass(model, root));

        if (exactly && api.Additions.Find(addition => !addition.Channel.IsIndexed) is { } plain)
            throw TargetException.At(plain.Place, "End this channel with .Indexed(), to score as the engine does.");
        if (api is { Additions: [], ProductionWeight: null })
            throw TargetException.At(root, "The ranker adds no term's score, so it finds nothing.");
        if (api.Prior is var (prior, place))
            CheckPrior(prior, place);
        if (fields is not null && api.NamedFields.Except(fields).FirstOrDefault() is { } absent)
        {
            throw new InputException(
                $"The ranker reads the field \"{absent}\", and the documents have {string.Join(", ", fields)}. "
                + "Give --fields as when it was evolved: all of them, in order.");
        }

        var names = new HashSet<string>();
        var byChannel = api.Additions.GroupBy(addition => (addition.Channel, addition.Copies));
        var channels = byChannel.Select(additions => Sum([.. additions], names)).ToList();
        var sharing = api.IndexedChannels + channels.Count(scored => !scored.Channel.IsIndexed);
        return new(channels, api.Prior?.Formula, IndexedChannel.QueryTokens(Math.Max(sharing, 1)))
        {
            ProductionWeight = api.ProductionWeight,
        };
    }

    static INamedTypeSymbol RankerClass(SemanticModel model, SyntaxNode root) =>
        root.DescendantNodes().OfType<TypeDeclarationSyntax>()
            .Select(type => model.GetDeclaredSymbol(type) as INamedTypeSymbol)
            .FirstOrDefault(type => type is { IsAbstract: false }
                && type.InstanceConstructors.Any(one => one.Parameters is [{ Type.Name: nameof(Corpus) }])
                && type.GetMembers(nameof(Ranker.Score)).Any(member => member.IsOverride))
        ?? throw TargetException.At(root, "One class must have both the constructor and Score.");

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
        var (channel, copies, weight, impact, place) = additions[0];
        if (additions.Length > 1)
        {
            weight = Formula.One;
            impact = additions.Select(one => one.Weight * one.Impact).Aggregate((sum, next) => sum + next);
        }
        CheckTerm(weight * impact, channel, copies, place);

        var stem = string.Concat((channel.Name ?? "words").Where(char.IsAsciiLetterOrDigit));
        var name = stem;
        for (var number = 2; !names.Add(name); number++)
            name = stem + number;
        return new(name, channel, field => copies?[field] ?? (channel.ReadsField(field) ? 1 : 0), weight, impact);
    }

    static void CheckTerm(Formula score, ChannelRecipe channel, Dictionary<string, int>? copies, SyntaxNode place)
    {
        foreach (var input in score.Leaves<Input>())
        {
            if (input is AttributeInput)
                throw Refusal(input, place, "A term's score cannot read an attribute. Apply it in scores.Rescore.");
            if (copies is null && input is ChannelStatistic statistic && !Sees(channel, statistic))
            {
                var scored = channel.Name ?? "another";
                throw Refusal(
                    input, place, $"A script sees only the channel that it scores, and here {scored} is being scored.");
            }
        }
        if (copies is not null)
            FieldPool.Check(score, copies, place);
        ScoreRules.CheckTerm(score, place);
    }

    // Channels that are not indexed all have the same number of documents.
    static bool Sees(ChannelRecipe scored, ChannelStatistic statistic) =>
        statistic.Channel is not { } owner
        || owner == scored
        || (statistic.Kind == StatisticKind.Documents && !owner.IsIndexed && !scored.IsIndexed);

    static void CheckPrior(Formula prior, SyntaxNode place)
    {
        if (prior.Leaves<ChannelStatistic>().FirstOrDefault(read => read.Kind != StatisticKind.Score) is { } statistic)
        {
            throw Refusal(
                statistic,
                place,
                "Rescore sees the score and attributes, and no statistic of a channel. Put this in the impacts.");
        }
        ScoreRules.CheckPrior(prior, place);
    }

    static TargetException Refusal(Input input, SyntaxNode place, string reason) =>
        TargetException.At(place.SyntaxTree, input.Line, reason);
}

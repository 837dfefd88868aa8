using Microsoft.CodeAnalysis;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.Planning;

/// <summary>Stands in for the engine while a ranker is interpreted, and records what the ranker asks of it.</summary>
/// <param name="fields">The documents' fields, or null if the ranker must do for any.</param>
sealed class RankerApi(IReadOnlyList<string>? fields)
{
    const string TitleField = "title";

    readonly ChannelRecipe words = ChannelRecipe.Words();
    readonly Dictionary<string, ChannelRecipe> roots = [];
    ChannelRecipe? looping;

    public enum Handle { Corpus, Query, Scores, Document, FieldNames, Production }

    public List<Addition> Additions { get; } = [];

    /// <summary>The final score, from the sum, if the ranker rescores.</summary>
    public (Formula Formula, SyntaxNode Place)? Prior { get; private set; }

    public double? ProductionWeight { get; private set; }

    public HashSet<string> NamedFields { get; } = [];

    public int IndexedChannels { get; private set; }

    /// <summary>What a call or a property gives, its receiver being the first argument. Null if unknown.</summary>
    public object? Use(string member, object[] arguments, SyntaxNode place) => (member, arguments) switch
    {
        (nameof(Scores.Add), [Handle.Scores, TermImpacts impacts, QueryTerm term, Formula weight]) =>
            Add(impacts, term, weight, place),
        (nameof(Scores.Add), [Handle.Scores, QueryTerm term, Formula weight]) =>
            Add(new(term.Channel, () => Formula.One), term, weight, place),
        (nameof(Scores.Rescore), [Handle.Scores, Function combine]) when looping is null => Rescore(combine, place),
        (nameof(Query.Signal), [Handle.Query, Production.Signal]) => Handle.Production,
        (nameof(Scores.Rerank), [Handle.Scores, Handle.Production, Formula weight]) => Rerank(weight, place),
        (_, [Handle.Corpus or Handle.FieldNames, ..]) => OfCorpus(member, arguments[1..], place),
        (_, [ChannelRecipe channel, .. var rest]) => OfChannel(channel, member, rest, place),
        (nameof(Term.Df), [QueryTerm term]) => Statistic(StatisticKind.Df, term.Channel, place),
        (nameof(Term.Cf), [QueryTerm term]) => Statistic(StatisticKind.Cf, term.Channel, place),
        (nameof(Term.Count), [QueryTerm term]) =>
            term.HasCount ? Statistic(StatisticKind.Count, null, place) : Formula.One,
        ("this[]", [NamedAttribute read, Handle.Document]) => new Optional(new(read.Name, LineOf(place))),
        (_, [NamedAttribute column]) when AttributeStatistic.Knows(member) =>
            new AttributeStatistic(column.Name, member, LineOf(place)),
        _ => null,
    };

    public void ForEach(QueryTerms terms, SyntaxNode place, Action<object> body)
    {
        if (looping is not null)
            throw TargetException.At(place, "Each term is scored alone, so loops over terms cannot nest.");
        looping = terms.Channel;
        body(new QueryTerm(terms.Channel, HasCount: true));
        looping = null;
    }

    object? OfCorpus(string member, object[] arguments, SyntaxNode place) => (member, arguments) switch
    {
        (nameof(Corpus.Words), []) => words,
        (nameof(Corpus.Titles), []) => Root(member, Tokenization.Words, name => name == TitleField),
        (nameof(Corpus.Bodies), []) => Root(member, Tokenization.Words, name => name != TitleField),
        (nameof(Corpus.Surface), []) => Root(member, Tokenization.Surface, _ => true),
        (nameof(TokenFilters.WordParts), []) => Root(member, Tokenization.WordParts, _ => true),
        (nameof(Corpus.Field), [string name]) => Field(name),
        (nameof(Corpus.Attribute), [string name]) => new NamedAttribute(name),
        (nameof(Corpus.DocumentCount), []) => Statistic(StatisticKind.Documents, words, place),
        (nameof(Corpus.PerDocument), [Function value]) => new PerDocument(value(Handle.Document)),
        (nameof(Corpus.FieldImpacts), [Function frequency, Function impact]) => Pool(frequency, impact, place),
        (nameof(Corpus.FieldNames), []) => Handle.FieldNames,
        ("Contains", [string name]) => Fields(place).Contains(name),
        ("this[]", [Formula index]) => Fields(place).ElementAtOrDefault(Known(index, place)),
        _ => null,
    };

    object? OfChannel(ChannelRecipe channel, string member, object[] arguments, SyntaxNode place) =>
        (member, arguments) switch
        {
            (nameof(Channel.Terms), [Handle.Query]) => new QueryTerms(channel),
            (nameof(Channel.Length), [Handle.Document]) => Statistic(StatisticKind.Length, channel, place),
            (nameof(Channel.DocumentCount), []) => Statistic(StatisticKind.Documents, channel, place),
            (nameof(Channel.TokenCount), []) => Statistic(StatisticKind.Tokens, channel, place),
            (nameof(Channel.AverageLength), []) =>
                new Unary(UnaryKind.AsReal, Statistic(StatisticKind.Tokens, channel, place))
                / Statistic(StatisticKind.Documents, channel, place),
            (nameof(Channel.Impacts), [Function impact]) =>
                new TermImpacts(channel, () => Impact(channel, impact, place)),
            (nameof(TokenFilters.Indexed), []) => Indexed(channel),
            _ when channel.Filters is [.., { Kind: FilterKind.Pairs }] => null,
            (nameof(TokenFilters.Lowercase), []) => channel.Then(new(FilterKind.Lowercase)),
            (nameof(TokenFilters.Prefixes), [Formula size]) =>
                channel.Then(new(FilterKind.Prefixes, Size(size, place))),
            (nameof(TokenFilters.Grams), [Formula size]) => channel.Then(new(FilterKind.Grams, Size(size, place))),
            (nameof(Channel.Pairs), [Formula window, bool ordered, Formula queryWindow]) =>
                ordered && Known(window, place) == 1 && Known(queryWindow, place) == 1
                    ? channel.Then(new(FilterKind.Pairs))
                    : throw TargetException.At(place, "An analyzer pairs only neighbours, in order: write Pairs()."),
            _ => null,
        };

    // A function of the term alone gives a function of (tf, doc), and sees how often the query has the term.
    static object Impact(ChannelRecipe channel, Function impact, SyntaxNode place)
    {
        var tf = Statistic(StatisticKind.Tf, null, place);
        return impact(new QueryTerm(channel, HasCount: false), tf, Handle.Document) is Formula direct
            ? direct
            : (impact(new QueryTerm(channel, HasCount: true)) as Function)?.Invoke(tf, Handle.Document) ?? impact;
    }

    TermImpacts Pool(Function frequency, Function impact, SyntaxNode place)
    {
        var tf = Statistic(StatisticKind.Tf, null, place);
        var copies = Fields(place).ToDictionary(name => name, name =>
            FieldPool.Copies((frequency(name) as Function)?.Invoke(tf, Handle.Document), place));
        return new(words, () => impact(new QueryTerm(words, HasCount: false), tf, Handle.Document), copies);
    }

    Handle Add(TermImpacts impacts, QueryTerm term, Formula weight, SyntaxNode place)
    {
        if (Prior is not null)
            throw TargetException.At(place, "Rescore must come after all that is added.");
        if (impacts.Channel != term.Channel || term.Channel != looping || impacts.Value() is not Formula impact)
            throw TargetException.At(place, "Add a term in the loop over its channel, with that channel's impacts.");
        Additions.Add(new(term.Channel, impacts.Copies, weight, impact, place));
        return Handle.Scores;
    }

    Handle Rerank(Formula weight, SyntaxNode place)
    {
        if (looping is not null || Prior is not null || ProductionWeight is not null)
            throw TargetException.At(place, "Call Rerank once, outside the loops and before Rescore.");
        ProductionWeight = Constant(weight, place);
        return ProductionWeight is > 0 and <= float.MaxValue
            ? Handle.Scores
            : throw TargetException.At(place, "The weight must be above 0.");
    }

    Handle? Rescore(Function combine, SyntaxNode place)
    {
        var soFar = Prior?.Formula ?? Statistic(StatisticKind.Score, null, place);
        if (combine(Handle.Document, soFar) is not Formula score)
            return null;
        Prior = (score, place);
        return Handle.Scores;
    }

    ChannelRecipe Indexed(ChannelRecipe channel)
    {
        IndexedChannels++;
        return channel.Indexed();
    }

    ChannelRecipe Field(string name)
    {
        NamedFields.Add(name);
        return Root($"field {name}", Tokenization.Words, other => other == name);
    }

    ChannelRecipe Root(string key, Tokenization tokenization, Func<string, bool> readsField) =>
        roots[key] = roots.GetValueOrDefault(key) ?? new(tokenization, readsField);

    IReadOnlyList<string> Fields(SyntaxNode place) => fields
        ?? throw TargetException.At(place, "Score each field by name: corpus.Field(\"name\").Indexed().");

    static ChannelStatistic Statistic(StatisticKind kind, ChannelRecipe? channel, SyntaxNode place) =>
        new(kind, channel, LineOf(place));

    static int LineOf(SyntaxNode place) => TargetException.LineOf(place);

    static int Size(Formula size, SyntaxNode place) =>
        Known(size, place) is var value and > 0 ? value : throw TargetException.At(place, "A size must be 1 or more.");

    static int Known(Formula number, SyntaxNode place) => (int)Constant(number, place);

    static double Constant(Formula number, SyntaxNode place) =>
        number.Compute(_ => throw TargetException.At(place, "This number must be a constant."));

    /// <summary>The result of channel.Terms(query).</summary>
    public sealed record QueryTerms(ChannelRecipe Channel);

    public sealed record PerDocument(object Value);

    /// <summary>A document's value of an attribute, which it may lack.</summary>
    public sealed record Optional(OwnValue Value);

    sealed record QueryTerm(ChannelRecipe Channel, bool HasCount);

    sealed record TermImpacts(ChannelRecipe Channel, Func<object> Value, Dictionary<string, int>? Copies = null);

    sealed record NamedAttribute(string Name);
}

/// <summary>One call of scores.Add, for every term of a channel.</summary>
/// <param name="Channel">Whose terms are added.</param>
/// <param name="Copies">For impacts over fields, how many times each field counts.</param>
/// <param name="Weight">Computed once a term.</param>
/// <param name="Impact">Computed once a posting.</param>
/// <param name="Place">The call.</param>
sealed record Addition(
    ChannelRecipe Channel, Dictionary<string, int>? Copies, Formula Weight, Formula Impact, SyntaxNode Place);

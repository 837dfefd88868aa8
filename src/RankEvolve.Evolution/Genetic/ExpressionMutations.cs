using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Evolution.Genetic;

static class ExpressionMutations
{
    /// <summary>Bends a quantity with a power or a saturating curve, whose new constant says how much.</summary>
    public static string? Wrap(Child child)
    {
        var (code, random) = (child.Parent, child.Random);
        var sites = Varying(code)
            .Where(site => !MayBeNegative(site) && !IsPower(site) && !IsPower(site.Parent?.Parent?.Parent));
        if (random.Pick(sites) is not { } site)
            return null;
        var (home, quoted) = (Sites.Home(site), Sites.Quote(site));
        var subject = site is BinaryExpressionSyntax or ConditionalExpressionSyntax
            ? "the formula"
            : site.DescendantNodesAndSelf(node => node is not BaseArgumentListSyntax)
                .OfType<IdentifierNameSyntax>().LastOrDefault()?.ToString() ?? "the formula";
        var stem = Sites.Stem(site) + DatasetColumn.StemOf(subject.Replace("the ", "", StringComparison.Ordinal));
        if (child.HasName($"{stem}Limit") || child.HasName($"{stem}Power"))
            return null;
        if (site is IdentifierNameSyntax or MemberAccessExpressionSyntax && random.Next(2) == 0)
        {
            var limit = child.NewConstant($"{stem}Limit", random.Between(3, 30), $"where {subject} levels off");
            child.Replace(site, $"{site} / (1 + {site} / {limit})");
            return $"let {quoted} level off in {home}";
        }
        var power = Constant.Round(1 + random.Sign() * random.Between(0.1, 0.4));
        var exponent = child.NewConstant($"{stem}Power", power, $"how steeply the score follows {subject} there");
        child.Replace(site, $"MathF.Pow({site}, {exponent})");
        return $"raise {quoted} to the power {power} in {home}";
    }

    /// <summary>Puts a related function, operator, statistic or number in place of one.</summary>
    public static string? Rewrite(Child child)
    {
        var choices = child.Parent.Editable<ExpressionSyntax>()
            .SelectMany(node => Relatives(child, node).Select(text => (Node: node, Text: text)));
        if (child.Random.Pick(choices) is not ({ } site, var text))
            return null;
        child.Replace(site, text);
        var (before, after) = Sites.QuoteChange(site, text);
        return $"rewrite {before} in {Sites.Home(site)} as {after}";
    }

    /// <summary>Exchanges two sub-expressions of one formula.</summary>
    public static string? Swap(Child child)
    {
        var sites = Varying(child.Parent).ToList();
        if (child.Random.Pick(sites) is not { } one)
            return null;
        var partners = sites.Where(other => Sites.Home(other) == Sites.Home(one) && other.Parent != one.Parent
            && !other.Span.OverlapsWith(one.Span) && !other.IsEquivalentTo(one, topLevel: false));
        if (child.Random.Pick(partners) is not { } partner)
            return null;
        child.Replace(one, partner.ToString());
        child.Replace(partner, one.ToString());
        return $"swap {Sites.Quote(one)} and {Sites.Quote(partner)}";
    }

    /// <summary>Drops an operand, but not a lone constant: that saves nothing and leaves less to tune.</summary>
    public static string? DropOperand(Child child) => Drop(child, child.Random.Pick(Part.In(child.Parent)
        .Where(part => part.Kind == PartKind.Exponent || part.Kind != PartKind.Statement && !part.IsConstant)));

    /// <summary>Drops a statement, most often an outer one: a whole channel or pass, where the time goes.</summary>
    public static string? DropStatement(Child child)
    {
        var statements = Part.In(child.Parent)
            .Where(part => part.Kind == PartKind.Statement && !IsOnlyScoring(child.Parent, part.Node))
            .Select(part => (part.Node.Parent?.Parent is MethodDeclarationSyntax ? 4 : 1, part))
            .ToList();
        return Drop(child, statements.Count > 0 ? child.Random.Weighted(statements) : null);
    }

    static string? Drop(Child child, Part? part)
    {
        if (part is null)
            return null;
        child.Change(part.SwitchOff);
        var kind = part.Kind.ToString().ToLowerInvariant();
        return $"drop the {kind} {Sites.Quote(part.Node)} from {Sites.Home(part.Node)}";
    }

    static bool IsOnlyScoring(RankerCode code, SyntaxNode part) => code.Root.DescendantNodes()
        .OfType<InvocationExpressionSyntax>()
        .Where(call => call.Callee() is nameof(Scores.Add) or nameof(Scores.Max) && code.Is<Scores>(call.Receiver()))
        .All(part.Contains);

    static IEnumerable<string> Relatives(Child child, ExpressionSyntax node) => node switch
    {
        InvocationExpressionSyntax call when call.CallsMath("Sqrt", "Tanh") =>
            [$"{call.Receiver()}.Log(1 + ({call.Arguments()[0]}))"],
        InvocationExpressionSyntax call when call.CallsMath("Log") =>
            call.Arguments() is [BinaryExpressionSyntax { OperatorToken.Text: "+" } sum]
            && Constant.ValueOf(sum.Left) == 1
                ? [$"{call.Receiver()}.Sqrt({sum.Right})"]
                : [$"{call.Receiver()}.Log(1 + ({call.Arguments()[0]}))"],
        InvocationExpressionSyntax call when call.CallsMath("Min", "Max") && child.Parent.IsReal(call) => call
            .Arguments()
            .Where(argument => Constant.ValueOf(argument) is null)
            .Select(argument => argument.ToString()),
        MemberAccessExpressionSyntax { Name.Identifier.Text: nameof(Term.Df) or nameof(Term.Cf) } count
            when child.Parent.Is<Term>(count.Expression)
                && count.Parent is not BinaryExpressionSyntax { OperatorToken.Text: "-" } =>
            [$"{count.Expression}.{(count.Name.ToString() == nameof(Term.Df) ? nameof(Term.Cf) : nameof(Term.Df))}"],
        BinaryExpressionSyntax { OperatorToken.Text: "*" } product when child.Parent.IsReal(product)
            && product.Parent is not BinaryExpressionSyntax => [$"{product.Left} + {product.Right}"],
        LiteralExpressionSyntax { Token.Value: float value and not (0 or 1), Parent: not EqualsValueClauseSyntax } =>
            [Constant.Literal(Constant.Round(value * child.Random.Between(0.4, 2.5)), SpecialType.System_Single)],
        _ => [],
    };

    static IEnumerable<ExpressionSyntax> Varying(RankerCode code) =>
        Sites.All(code).Where(site => !code.Model.GetConstantValue(site).HasValue);

    static bool IsPower(SyntaxNode? node) => node is InvocationExpressionSyntax call && call.CallsMath("Pow");

    // A guess from the shape alone. A child that it gets wrong scores NaN and is recorded as failed.
    static bool MayBeNegative(ExpressionSyntax node) => node switch
    {
        ParenthesizedExpressionSyntax group => MayBeNegative(group.Expression),
        BinaryExpressionSyntax { OperatorToken.Text: "-" } difference => Constant.ValueOf(difference.Left) != 1,
        BinaryExpressionSyntax both => MayBeNegative(both.Left) || MayBeNegative(both.Right),
        InvocationExpressionSyntax call when call.CallsMath("Log") =>
            !call.Arguments()[0].ToString().StartsWith("1 + ", StringComparison.Ordinal),
        _ => node is PrefixUnaryExpressionSyntax,
    };
}

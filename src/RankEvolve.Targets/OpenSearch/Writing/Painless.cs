using System.Globalization;
using System.Text.RegularExpressions;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>Writes formulas as OpenSearch's scripts.</summary>
/// <param name="layout">The documents, on which an attribute's statistics are measured.</param>
sealed partial class Painless(DocumentLayout layout)
{
    // Painless refuses a variable that has the name of one of its types.
    static readonly HashSet<string> TypeNames =
    [
        .. ("Boolean Byte Calendar Character Clock Collection Currency Date Debug Double Duration Enum Era Float "
            + "Format Function Instant Integer List Locale Long Map Math Month Normalizer Number Object Optional "
            + "Pattern Period Queue Random Set Short Stack Stream String Temporal Vector Year").Split(' '),
    ];

    // From the loosest to the tightest.
    enum Binding { Conditional, Or, And, Equality, Comparison, Sum, Product, Prefix, Primary }

    /// <summary>A similarity's script for a term. It gives the "weight" of the script for a posting.</summary>
    public string Weight(Formula weight) => $"{Declarations(weight)}return {Code(weight)};";

    public string Impact(Formula impact) => $"{Declarations(impact)}return weight * {Code(impact, Binding.Prefix)};";

    /// <summary>
    /// A later document may have any value, and one score that is negative or no number fails a whole shard. Such a
    /// document keeps the score that it had.
    /// </summary>
    public string Prior(Formula prior)
    {
        var values = prior.Leaves<OwnValue>().DistinctBy(value => value.Attribute).Select(value => Read(value, prior));
        return $"{Declarations(prior)}{string.Concat(values)}double score = {Code(prior)}; "
            + "return score >= 0 ? Math.min(score, Float.MAX_VALUE) : _score;";
    }

    /// <summary>A formula that scales a value by the lowest or highest expects none beyond them.</summary>
    string Read(OwnValue own, Formula prior)
    {
        var values = DocValues(own);
        var value = layout.KindOf(own.Attribute) switch
        {
            AttributeKind.Boolean => $"({values}.value ? 1.0 : 0.0)",
            AttributeKind.Date => $"{values}.value.toInstant().toEpochMilli() / 86400000.0",
            _ => $"(double){values}.value",
        };
        var statistics = prior.Leaves<AttributeStatistic>().Where(one => one.Attribute == own.Attribute).ToList();
        if (statistics.Find(one => one.Name == nameof(AttributeValues.Min)) is { } lowest)
            value = $"Math.max({value}, {Code(lowest)})";
        if (statistics.Find(one => one.Name == nameof(AttributeValues.Max)) is { } highest)
            value = $"Math.min({value}, {Code(highest)})";
        return $"double {Code(own)} = {values}.empty ? Double.NaN : {value}; ";
    }

    string Declarations(Formula formula)
    {
        var constants = formula.Leaves<Literal>().Where(HasVariable)
            .Select(constant => $"{(constant.IsWhole ? "long" : "double")} {Code(constant)} = {Digits(constant)}; ");
        var statistics = formula.Leaves<AttributeStatistic>()
            .Select(statistic => $"double {Code(statistic)} = {Digits(new(layout.Measure(statistic)))}; ");
        return string.Concat(constants.Concat(statistics).Distinct());
    }

    /// <summary>The expression, in parentheses if it binds less tightly than its place asks.</summary>
    static string Code(Formula formula, Binding place = Binding.Conditional)
    {
        var binding = BindingOf(formula);
        var code = formula switch
        {
            Literal constant when HasVariable(constant) => Variable(constant.Name!),
            Literal number => Digits(number),
            ChannelStatistic statistic => Variable(statistic.Kind),
            AttributeStatistic statistic => Variable(statistic.Name, statistic.Attribute),
            OwnValue value => Variable("Value", value.Attribute),
            Unary { Kind: UnaryKind.IsMissing, Operand: var value } => $"Double.isNaN({Code(value)})",
            Unary unary => Sign(unary.Kind) + Code(unary.Operand, Binding.Primary),
            Binary(var left, var sign, var right) => $"{Code(left, binding)} {sign} {Code(right, binding + 1)}",
            MathCall(var name, var arguments) =>
                $"Math.{name.ToLowerInvariant()}({string.Join(", ", arguments.Select(one => Code(one)))})",
            Conditional(var test, var then, var otherwise) =>
                $"{Code(test, Binding.Or)} ? {Code(then, Binding.Or)} : {Code(otherwise)}",
            _ => throw new ArgumentOutOfRangeException(nameof(formula)),
        };
        return binding < place ? $"({code})" : code;
    }

    static Binding BindingOf(Formula formula) => formula switch
    {
        Conditional => Binding.Conditional,
        Binary { Sign: "||" } => Binding.Or,
        Binary { Sign: "&&" } => Binding.And,
        Binary { Sign: "==" or "!=" } => Binding.Equality,
        Binary { Sign: "+" or "-" } => Binding.Sum,
        Binary { Sign: "*" or "/" or "%" } => Binding.Product,
        Binary => Binding.Comparison,
        Unary { Kind: not UnaryKind.IsMissing } => Binding.Prefix,
        Literal { Value: < 0 } number when !HasVariable(number) => Binding.Prefix,
        _ => Binding.Primary,
    };

    static string Sign(UnaryKind kind) => kind switch
    {
        UnaryKind.Minus => "-",
        UnaryKind.Not => "!",
        UnaryKind.AsReal => "(double)",
        _ => "(long)",
    };

    static string Digits(Literal number)
    {
        var digits = number.Value.ToString(number.IsWhole ? "F0" : "R", CultureInfo.InvariantCulture);
        if (number.IsWhole)
            return Math.Abs(number.Value) > int.MaxValue ? digits + "L" : digits;
        return digits.AsSpan().ContainsAny('.', 'E') ? digits : digits + ".0";
    }

    static bool HasVariable(Literal number) => number.Name is { } name && PlainName().IsMatch(name);

    static string Variable(string constant) => TypeNames.Contains(constant) ? constant + "_" : constant;

    static string Variable(StatisticKind kind) => kind switch
    {
        StatisticKind.Tf => "doc.freq",
        StatisticKind.Length => "doc.length",
        StatisticKind.Df => "term.docFreq",
        StatisticKind.Cf => "term.totalTermFreq",
        StatisticKind.Documents => "field.docCount",
        StatisticKind.Tokens => "field.sumTotalTermFreq",

        // Lucene makes one clause of a query's equal terms, and boosts it by their number.
        StatisticKind.Count => "query.boost",
        _ => "_score",
    };

    /// <summary>As "medianOf_price". Odd characters are given by their numbers.</summary>
    static string Variable(string name, string attribute)
    {
        var letters = attribute.Select(c => char.IsAsciiLetterOrDigit(c) || c == '_' ? $"{c}" : $"_{(int)c:x}_");
        return $"{char.ToLowerInvariant(name[0])}{name[1..]}Of_{string.Concat(letters)}";
    }

    static string DocValues(OwnValue value) =>
        $"doc['{DocumentLayout.StoredName(value.Attribute).Replace(@"\", @"\\").Replace("'", @"\'")}']";

    // Painless's own variables and keywords begin in lower case, and a last "_" is kept for the names of types.
    [GeneratedRegex("^[A-Z][A-Za-z0-9_]*(?<!_)$")]
    private static partial Regex PlainName();
}

using System.Collections.Immutable;
using System.Globalization;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>Something that a script reads: a statistic, an attribute, or one of the ranker's constants.</summary>
/// <param name="Name">As Painless spells it.</param>
abstract record Input(string Name);

/// <summary>A constant of the ranker, which a script declares under the same name.</summary>
sealed record NamedConstant(string Name, Formula Value) : Input(Name);

/// <summary>A statistic of one channel, or of whichever is being scored if there is none.</summary>
sealed record ChannelStatistic(string Name, ChannelRecipe? Channel, int Line) : Input(Name);

/// <summary>A document's value of an attribute, or with <paramref name="Statistic"/> one of the whole column.</summary>
sealed record AttributeInput(string Name, string Attribute, string? Statistic, int Line) : Input(Name);

/// <summary>A Painless expression, which can also be computed here. A truth is 1 or 0.</summary>
/// <param name="Code">The expression.</param>
/// <param name="Tightness">How tightly its outermost operator binds.</param>
/// <param name="Compute">Its value, given those of its inputs.</param>
/// <param name="Inputs">What it reads.</param>
sealed record Formula(
    string Code, int Tightness, Func<Func<Input, double>, double> Compute, ImmutableList<Input> Inputs)
{
    const int Prefix = 8, Primary = 9;

    static readonly Dictionary<string, (int Tightness, Func<double, double, double> Apply)> Operators = new()
    {
        ["*"] = (7, (a, b) => a * b),
        ["/"] = (7, (a, b) => a / b),
        ["%"] = (7, (a, b) => a % b),
        ["+"] = (6, (a, b) => a + b),
        ["-"] = (6, (a, b) => a - b),
        ["<"] = (5, (a, b) => a < b ? 1 : 0),
        ["<="] = (5, (a, b) => a <= b ? 1 : 0),
        [">"] = (5, (a, b) => a > b ? 1 : 0),
        [">="] = (5, (a, b) => a >= b ? 1 : 0),
        ["=="] = (4, (a, b) => a == b ? 1 : 0),
        ["!="] = (4, (a, b) => a != b ? 1 : 0),
        ["&&"] = (3, (a, b) => a * b),
        ["||"] = (2, Math.Max),
    };

    static readonly Dictionary<(string Name, int Arguments), Func<double[], double>> Functions = new()
    {
        [("Log", 1)] = x => Math.Log(x[0]),
        [("Log10", 1)] = x => Math.Log10(x[0]),
        [("Exp", 1)] = x => Math.Exp(x[0]),
        [("Sqrt", 1)] = x => Math.Sqrt(x[0]),
        [("Cbrt", 1)] = x => Math.Cbrt(x[0]),
        [("Tanh", 1)] = x => Math.Tanh(x[0]),
        [("Atan", 1)] = x => Math.Atan(x[0]),
        [("Abs", 1)] = x => Math.Abs(x[0]),
        [("Floor", 1)] = x => Math.Floor(x[0]),
        [("Pow", 2)] = x => Math.Pow(x[0], x[1]),
        [("Min", 2)] = x => Math.Min(x[0], x[1]),
        [("Max", 2)] = x => Math.Max(x[0], x[1]),
    };

    public static Formula One { get; } = Of(1, whole: true);

    public static string FunctionNames => string.Join(", ", Functions.Keys.Select(key => key.Name)) + ", Log2, Clamp";

    public static Formula Of(double value, bool whole = false)
    {
        var code = value.ToString(whole ? "F0" : "R", CultureInfo.InvariantCulture);
        code += whole ? Math.Abs(value) > int.MaxValue ? "L" : "" : code.AsSpan().ContainsAny('.', 'E') ? "" : ".0";
        return new(code, value < 0 ? Prefix : Primary, _ => value, []);
    }

    public static Formula Of(Input input) => input is NamedConstant { Value: var value }
        ? new(input.Name, Primary, value.Compute, [input])
        : new(input.Name, Primary, read => read(input), [input]);

    public static Formula? Binary(Formula left, string sign, Formula right) => Operators.TryGetValue(sign, out var does)
        ? new(
            $"{left.Within(does.Tightness)} {sign} {right.Within(does.Tightness + 1)}",
            does.Tightness,
            read => does.Apply(left.Compute(read), right.Compute(read)),
            Union(left, right))
        : null;

    /// <summary>A function of Math or MathF, or null if Painless has none like it.</summary>
    public static Formula? Call(string name, params Formula[] arguments) => (name, arguments) switch
    {
        ("Log2", [var x]) => Call("Log", x, Of(2)),
        ("Log", [var x, var radix]) => Call("Log", x)! / Call("Log", radix)!,
        ("Clamp", [var x, var low, var high]) => Call("Min", Call("Max", x, low)!, high),
        _ when Functions.TryGetValue((name, arguments.Length), out var function) => new(
            $"Math.{name.ToLowerInvariant()}({string.Join(", ", arguments.Select(argument => argument.Code))})",
            Primary,
            read => function(Array.ConvertAll(arguments, argument => argument.Compute(read))),
            Union(arguments)),
        _ => null,
    };

    public static Formula If(Formula test, Formula then, Formula otherwise) => new(
        $"{test.Within(2)} ? {then.Within(2)} : {otherwise.Code}",
        1,
        read => test.Compute(read) != 0 ? then.Compute(read) : otherwise.Compute(read),
        Union(test, then, otherwise));

    public static Formula operator +(Formula left, Formula right) => Binary(left, "+", right)!;

    public static Formula operator *(Formula left, Formula right) => Binary(left, "*", right)!;

    public static Formula operator /(Formula left, Formula right) => Binary(left, "/", right)!;

    public Formula Negated() => Prefixed("-", value => -value);

    public Formula Not() => Prefixed("!", value => 1 - value);

    public Formula AsReal() => Prefixed("(double)", value => value);

    public Formula Truncated() => Prefixed("(long)", Math.Truncate);

    Formula Prefixed(string sign, Func<double, double> apply) =>
        new(sign + Within(Primary), Prefix, read => apply(Compute(read)), Inputs);

    string Within(int tightness) => Tightness < tightness ? $"({Code})" : Code;

    static ImmutableList<Input> Union(params Formula[] parts) => [.. parts.SelectMany(part => part.Inputs).Distinct()];
}

namespace RankEvolve.Targets.Plans;

/// <summary>
/// An expression tree, which can be computed here or written in an engine's language. A truth is 1 or 0. A whole number
/// counts as real beside a real one, and as a function's argument.
/// </summary>
abstract record Formula(params Formula[] Parts)
{
    public static Formula One { get; } = new Literal(1, IsWhole: true);

    /// <summary>The number of nodes. A part that is used twice counts twice, as it will be written twice.</summary>
    public int Size { get; } = 1 + Parts.Sum(part => part.Size);

    /// <summary>The leaves of one kind, each once, from left to right.</summary>
    public IEnumerable<T> Leaves<T>() =>
        this is T leaf ? [leaf] : Parts.SelectMany(part => part.Leaves<T>()).Distinct();

    /// <summary>Its value, given those of its inputs.</summary>
    public abstract double Compute(Func<Input, double> read);

    public static Formula operator +(Formula left, Formula right) => new Binary(left, "+", right);

    public static Formula operator *(Formula left, Formula right) => new Binary(left, "*", right);

    public static Formula operator /(Formula left, Formula right) => new Binary(left, "/", right);
}

/// <summary>A number, with the name of the ranker's constant if it is one. No two constants share a name.</summary>
sealed record Literal(double Value, bool IsWhole = false, string? Name = null) : Formula
{
    public override double Compute(Func<Input, double> read) => Value;
}

enum UnaryKind { Minus, Not, AsReal, Truncate, IsMissing }

sealed record Unary(UnaryKind Kind, Formula Operand) : Formula(Operand)
{
    public override double Compute(Func<Input, double> read) => (Kind, Operand.Compute(read)) switch
    {
        (UnaryKind.Minus, var value) => -value,
        (UnaryKind.Not, var truth) => 1 - truth,
        (UnaryKind.Truncate, var value) => Math.Truncate(value),
        (UnaryKind.IsMissing, var value) => double.IsNaN(value) ? 1 : 0,
        (_, var value) => value,
    };
}

/// <summary>An operator, by its sign in C#.</summary>
sealed record Binary(Formula Left, string Sign, Formula Right) : Formula(Left, Right)
{
    static readonly Dictionary<string, Func<double, double, double>> Operators = new()
    {
        ["*"] = (a, b) => a * b,
        ["/"] = (a, b) => a / b,
        ["%"] = (a, b) => a % b,
        ["+"] = (a, b) => a + b,
        ["-"] = (a, b) => a - b,
        ["<"] = (a, b) => a < b ? 1 : 0,
        ["<="] = (a, b) => a <= b ? 1 : 0,
        [">"] = (a, b) => a > b ? 1 : 0,
        [">="] = (a, b) => a >= b ? 1 : 0,
        ["=="] = (a, b) => a == b ? 1 : 0,
        ["!="] = (a, b) => a != b ? 1 : 0,
        ["&&"] = (a, b) => a * b,
        ["||"] = Math.Max,
    };

    public static bool Knows(string sign) => Operators.ContainsKey(sign);

    public override double Compute(Func<Input, double> read) =>
        Operators[Sign](Left.Compute(read), Right.Compute(read));
}

/// <summary>A function, by its name in <see cref="Math"/>.</summary>
sealed record MathCall(string Name, Formula[] Arguments) : Formula(Arguments)
{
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

    public static string Names => string.Join(", ", Functions.Keys.Select(key => key.Name)) + ", Log2, Clamp";

    /// <summary>The call in terms of the few functions that plans have, or null if they cannot express it.</summary>
    public static Formula? Of(string name, params Formula[] arguments) => (name, arguments) switch
    {
        ("Log2", [var x]) => Of("Log", x, new Literal(2)),
        ("Log", [var x, var radix]) => new MathCall("Log", [x]) / new MathCall("Log", [radix]),
        ("Clamp", [var x, var low, var high]) => new MathCall("Min", [new MathCall("Max", [x, low]), high]),
        _ => Functions.ContainsKey((name, arguments.Length)) ? new MathCall(name, arguments) : null,
    };

    public override double Compute(Func<Input, double> read) =>
        Functions[(Name, Arguments.Length)](Array.ConvertAll(Arguments, argument => argument.Compute(read)));
}

sealed record Conditional(Formula Test, Formula Then, Formula Otherwise) : Formula(Test, Then, Otherwise)
{
    public override double Compute(Func<Input, double> read) =>
        (Test.Compute(read) != 0 ? Then : Otherwise).Compute(read);
}

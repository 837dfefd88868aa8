using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.Planning;

/// <remarks>A number is a <see cref="Formula"/>. A known text, truth or member of an enum is itself.</remarks>
sealed partial class Interpreter
{
    const int LargestFormula = 4000;

    readonly Dictionary<ISymbol, Literal> constants = new(SymbolEqualityComparer.Default);

    object Value(IOperation operation, Variables variables) => operation switch
    {
        IFieldReferenceOperation { Field.IsConst: true } use when IsNumber(use.Type) => Constant(use.Field, use),
        ILocalReferenceOperation { Local.IsConst: true } use when IsNumber(use.Type) => Constant(use.Local, use),
        { ConstantValue: { HasValue: true, Value: { } known } } when !IsNumber(operation.Type) => known,
        ILiteralOperation when IsNumber(operation.Type) => Literal(operation),
        IFieldReferenceOperation { Instance: null or IInstanceReferenceOperation } use => fields.Find(use.Field),
        ILocalReferenceOperation use => variables.Find(use.Local),
        IParameterReferenceOperation use => variables.Find(use.Parameter),
        IConversionOperation conversion => Convert(conversion, Value(conversion.Operand, variables)),
        IDelegateCreationOperation creation => Value(creation.Target, variables),
        IAnonymousFunctionOperation lambda => Closure(lambda.Symbol, lambda.Body, variables),
        IMethodReferenceOperation { Instance: null or IInstanceReferenceOperation } group =>
            Method(group.Method, variables, group.Syntax),
        IInvocationOperation call => Use(call, call.TargetMethod, call.Instance, call.Arguments, variables),
        IPropertyReferenceOperation { Property.GetMethod: { } getter } read =>
            Use(read, getter, read.Instance, read.Arguments, variables),
        IBinaryOperation { Syntax: BinaryExpressionSyntax { OperatorToken.Text: var sign } } both =>
            (Value(both.LeftOperand, variables), Value(both.RightOperand, variables)) switch
            {
                (var left and (string or int), var right) when sign is "==" or "!=" =>
                    left.Equals(right) == (sign == "=="),
                var (left, right) => (object)Arithmetic(both, left, sign, right),
            },
        IUnaryOperation unary => (unary.OperatorKind, Value(unary.Operand, variables)) switch
        {
            (UnaryOperatorKind.Not, bool known) => !known,
            (UnaryOperatorKind.Not, Formula test) => new Unary(UnaryKind.Not, test),
            (UnaryOperatorKind.Minus, Formula number) => new Unary(UnaryKind.Minus, number),
            _ => null,
        },
        IConditionalOperation { WhenFalse: { } otherwise } choice => Value(choice.Condition, variables) switch
        {
            bool known => Value(known ? choice.WhenTrue : otherwise, variables),
            var test => new Conditional(
                Number(test, choice),
                Number(Value(choice.WhenTrue, variables), choice),
                Number(Value(otherwise, variables), choice)),
        },
        ISwitchExpressionOperation choice => Arm(choice, Value(choice.Value, variables)) is { } arm
            ? Value(arm.Value, variables)
            : null,
        ICoalesceOperation either when Value(either.Value, variables) is RankerApi.Optional(var own) =>
            new Conditional(
                new Unary(UnaryKind.IsMissing, own), Number(Value(either.WhenNull, variables), either), own),
        IArrayElementReferenceOperation { Indices: [var index] } element
            when Value(element.ArrayReference, variables) is RankerApi.PerDocument column
                && Value(index, variables) is RankerApi.Handle.Document => column.Value,
        _ => null,
    } switch
    {
        null => throw Unknown(operation.Syntax),
        Formula { Size: > LargestFormula } => throw TargetException.At(operation.Syntax, "The formula is too long."),
        var value => value,
    };

    object? Use(
        IOperation use, IMethodSymbol method, IOperation? instance, IEnumerable<IArgumentOperation> given,
        Variables variables)
    {
        var receiver = instance is null or IInstanceReferenceOperation ? null : Value(instance, variables);
        object[] arguments =
            [.. given.OrderBy(one => one.Parameter!.Ordinal).Select(one => Value(one.Value, variables))];
        if (method.MethodKind == MethodKind.DelegateInvoke)
            return (receiver as Function)?.Invoke(arguments);
        if (!method.DeclaringSyntaxReferences.IsEmpty)
            return receiver is null ? Method(method, variables, use.Syntax)(arguments) : null;
        if (method.ContainingType.Name is nameof(Math) or nameof(MathF))
        {
            return MathCall.Of(method.Name, [.. arguments.Select(argument => Number(argument, use))])
                ?? throw TargetException.At(use.Syntax, $"A script's functions are {MathCall.Names}.");
        }
        var name = (method.AssociatedSymbol ?? method).Name;
        return api.Use(name, receiver is null ? arguments : [receiver, .. arguments], use.Syntax);
    }

    static Formula Arithmetic(IOperation operation, object left, string sign, object right)
    {
        if (!Binary.Knows(sign))
            throw Unknown(operation.Syntax);
        var result = new Binary(Number(left, operation), sign, Number(right, operation));

        // An engine may hold a frequency as a real number, so it would not drop the remainder by itself.
        return sign == "/" && IsWhole(operation.Type) ? new Unary(UnaryKind.Truncate, result) : result;
    }

    static object? Convert(IConversionOperation conversion, object value) => value switch
    {
        Formula when !IsNumber(conversion.Type) => null,
        Formula number when IsWhole(conversion.Type) && !IsWhole(conversion.Operand.Type) =>
            new Unary(UnaryKind.Truncate, number),
        Formula number when !IsWhole(conversion.Type) && IsWhole(conversion.Operand.Type) && !Widens(conversion) =>
            conversion.Operand is ILiteralOperation ? Literal(conversion) : new Unary(UnaryKind.AsReal, number),
        _ => value,
    };

    // Whether a formula takes a whole number for a real one in this place, with no cast.
    static bool Widens(IConversionOperation conversion) => conversion.IsImplicit && conversion.Parent switch
    {
        IBinaryOperation or ICompoundAssignmentOperation => true,
        IArgumentOperation { Parameter.ContainingType.Name: nameof(Math) or nameof(MathF) } => true,
        _ => false,
    };

    static ISwitchExpressionArmOperation? Arm(ISwitchExpressionOperation choice, object value) =>
        value is not Formula
        && choice.Arms.All(arm => arm.Guard is null)
        && choice.Arms.All(arm => arm.Pattern is IConstantPatternOperation or IDiscardPatternOperation)
            ? choice.Arms.FirstOrDefault(arm =>
                arm.Pattern is not IConstantPatternOperation test || value.Equals(test.Value.ConstantValue.Value))
            : null;

    Literal Constant(ISymbol symbol, IOperation use)
    {
        if (constants.TryGetValue(symbol, out var known))
            return known;
        var isOwn = !symbol.DeclaringSyntaxReferences.IsEmpty;
        var isTaken = constants.Values.Any(other => other.Name == symbol.Name);
        return constants[symbol] = Literal(use) with { Name = isOwn && !isTaken ? symbol.Name : null };
    }

    // Through its text, because 0.9f widens to 0.8999999761.
    static Literal Literal(IOperation operation)
    {
        var text = System.Convert.ToString(operation.ConstantValue.Value, CultureInfo.InvariantCulture);
        return double.TryParse(text, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? new Literal(value, IsWhole(operation.Type))
            : throw Unknown(operation.Syntax);
    }

    static Formula Number(object value, IOperation use) => value switch
    {
        Formula number => number,
        RankerApi.Optional =>
            throw TargetException.At(use.Syntax, "Say first what a missing value is: values[doc] ?? x."),
        _ => throw Unknown(use.Syntax),
    };

    static bool IsWhole(ITypeSymbol? type) => type?.SpecialType is SpecialType.System_Int32 or SpecialType.System_Int64;

    static bool IsNumber(ITypeSymbol? type) =>
        IsWhole(type) || type?.SpecialType is SpecialType.System_Single or SpecialType.System_Double;
}

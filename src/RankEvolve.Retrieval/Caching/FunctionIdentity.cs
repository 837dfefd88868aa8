using System.Globalization;
using System.Reflection;
using System.Reflection.Emit;
using System.Text;
using System.Text.RegularExpressions;

namespace RankEvolve;

/// <summary>
/// Describes a function by its compiled code and the values that it reads, so that it is known again in another ranker
/// or process without being run. Equal descriptions mean equal results. A function that might read or change anything
/// else gets no description.
/// </summary>
sealed class FunctionIdentity
{
    static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value);

    // What a function may use beyond its own code: types that only compute on what they are given.
    static readonly string[] PureNamespaces =
    [
        "System.Collections", "System.Collections.Generic", "System.Linq", "System.Text",
        "System.Text.RegularExpressions",
    ];

    static readonly Type[] PureTypes =
    [
        typeof(object), typeof(string), typeof(char), typeof(int), typeof(Math), typeof(MathF), typeof(Array),
        typeof(Range), typeof(Index), typeof(MemoryExtensions), typeof(ReadOnlySpan<>), typeof(Span<>),
        typeof(Func<,>), typeof(Func<,,>), typeof(Predicate<>), typeof(Nullable<>), typeof(IDisposable),
    ];

    readonly Module own;
    readonly Func<MemberInfo, bool> isTrusted;
    readonly StringBuilder text = new($"{Environment.Version} {CultureInfo.CurrentCulture.Name} ");

    // Its own methods, fields and types go by their places here, since a compiler's names for them vary.
    readonly List<MemberInfo> members = [];
    readonly HashSet<FieldInfo> written = [];
    readonly List<object> objects = [];

    FunctionIdentity(Module own, Func<MemberInfo, bool> isTrusted) => (this.own, this.isTrusted) = (own, isTrusted);

    /// <param name="function">Any.</param>
    /// <param name="isTrusted">Whether a type or method means the same wherever the description is used.</param>
    public static string? Of(Delegate function, Func<MemberInfo, bool> isTrusted)
    {
        if (!function.HasSingleTarget || function.Method.DeclaringType is not { } owner || IsPure(owner))
            return null;
        var identity = new FunctionIdentity(function.Method.Module, isTrusted);
        try
        {
            identity.members.Add(function.Method);
            for (var at = 0; at < identity.members.Count; at++)
            {
                if (identity.members[at] is MethodBase method)
                    identity.AddBody(method);
            }
            identity.AddValue(function.Target);
            return identity.text.ToString();
        }
        catch (NotSupportedException)
        {
            return null;
        }
    }

    static bool IsPure(Type type) => PureNamespaces.Contains(type.Namespace)
        || PureTypes.Contains(type.IsGenericType ? type.GetGenericTypeDefinition() : type)
        || type.Name.StartsWith("<>z__", StringComparison.Ordinal);

    // The compiler keeps a delegate in such a field, to make it only once.
    static bool IsDelegateCache(FieldInfo field) =>
        field.Name.StartsWith("<>9", StringComparison.Ordinal) || field.DeclaringType!.Name == "<>O";

    static void Require(bool isKnown)
    {
        if (!isKnown)
            throw new NotSupportedException();
    }

    void AddBody(MethodBase method)
    {
        var isClosure = method.DeclaringType!.Name.StartsWith("<>c", StringComparison.Ordinal);
        Require(!method.IsVirtual && !method.IsGenericMethod && !method.DeclaringType.IsGenericType);
        Require(!method.IsConstructor || isClosure);
        var body = method.GetMethodBody() ?? throw new NotSupportedException();
        var types = method.GetParameters().Select(parameter => parameter.ParameterType)
            .Concat(body.LocalVariables.Select(local => local.LocalType))
            .Append((method as MethodInfo)?.ReturnType ?? typeof(void));
        text.AppendJoin(',', types.Select(NameOf));
        foreach (var clause in body.ExceptionHandlingClauses)
            text.Append(clause);

        var code = body.GetILAsByteArray()!;
        for (var at = 0; at < code.Length;)
        {
            var operation = Codes[code[at] == 0xFE ? (short)(0xFE00 | code[at + 1]) : code[at]];
            at += operation.Size;
            var operand = code.AsSpan(at, OperandSize(operation, code.AsSpan(at)));
            at += operand.Length;
            text.Append(' ').Append(operation.Name).Append(' ');
            AddOperand(operation, operand);
        }
    }

    static int OperandSize(OpCode operation, ReadOnlySpan<byte> rest) => operation.OperandType switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(rest),
        OperandType.InlineSig or OperandType.InlineTok => throw new NotSupportedException(),
        _ => 4,
    };

    void AddOperand(OpCode operation, ReadOnlySpan<byte> operand)
    {
        switch (operation.OperandType)
        {
            case OperandType.InlineString:
                AddValue(own.ResolveString(BitConverter.ToInt32(operand)));
                break;
            case OperandType.InlineType:
                // A boxed value of its own type could bring in methods that no instruction names.
                var type = own.ResolveType(BitConverter.ToInt32(operand));
                Require(type.Module != own);
                text.Append(type);
                break;
            case OperandType.InlineMethod or OperandType.InlineField:
                AddMember(own.ResolveMember(BitConverter.ToInt32(operand))!, operation);
                break;
            default:
                text.Append(Convert.ToHexString(operand));
                break;
        }
    }

    void AddMember(MemberInfo member, OpCode operation)
    {
        if (IsPure(member.DeclaringType!) || isTrusted(member))
        {
            // These differ from one process to the next.
            Require(member.Name is not (nameof(GetHashCode) or nameof(Enumerable.Shuffle)));
            text.Append(member.DeclaringType).Append(member);
            return;
        }
        Require(member.Module == own);
        text.Append(PlaceOf(member));
        if (member is not FieldInfo field || IsDelegateCache(field))
            return;
        if (field.IsStatic)
        {
            Require(field.IsInitOnly && operation == OpCodes.Ldsfld);
            Require(field.FieldType.IsPrimitive || field.GetValue(null) is string or Regex);
            AddValue(field.GetValue(null));
        }
        else if (operation != OpCodes.Ldfld)
        {
            written.Add(field);
        }
    }

    void AddValue(object? value)
    {
        switch (value)
        {
            case Enum member:
                AddValue(member.ToString("D"));
                break;
            case null or string or bool or char or int or long or float or double:
                var digits = Convert.ToString(value, CultureInfo.InvariantCulture);
                text.Append(CultureInfo.InvariantCulture, $"({value?.GetType().Name} {digits?.Length} {digits})");
                break;
            case Regex pattern:
                AddValue($"{pattern.Options} {pattern}");
                break;
            case not Delegate when isTrusted(value.GetType()):
                text.Append(value.GetType());
                break;
            default:
                AddObject(value);
                break;
        }
    }

    /// <summary>A closure or a ranker is known by those of its fields that the code reads.</summary>
    void AddObject(object value)
    {
        // Through an interface or an override, code that no instruction names could read other fields.
        var type = value.GetType();
        var methods = type.GetMethods(BindingFlags.Instance | BindingFlags.Public);
        var overrides = methods.Where(method => method.DeclaringType != typeof(object))
            .Any(method => method.GetBaseDefinition().DeclaringType == typeof(object));
        Require(type.Module == own && type.GetInterfaces() is [] && !overrides && !objects.Contains(value));
        objects.Add(value);
        foreach (var field in members.OfType<FieldInfo>().Where(field => !field.IsStatic && !IsDelegateCache(field)))
        {
            if (!field.DeclaringType!.IsInstanceOfType(value))
                continue;
            Require(!written.Contains(field));
            AddValue(field.GetValue(value));
        }
    }

    string NameOf(Type type) => type.Module == own && !IsPure(type) ? $"{PlaceOf(type)}" : $"{type}";

    int PlaceOf(MemberInfo member)
    {
        if (!members.Contains(member))
            members.Add(member);
        return members.IndexOf(member);
    }
}

using System.Globalization;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;

namespace RankEvolve.Data.Formats;

/// <summary>Reads one value of a Parquet column as a <see cref="Node"/>'s value.</summary>
static class ArrowValues
{
    /// <summary>Null also for a type that is neither text nor a number nor a date.</summary>
    public static object? At(IArrowArray column, int row, Place place) => column switch
    {
        NullArray => null,
        _ when column.IsNull(row) => null,
        BinaryArray bytes => Encoding.UTF8.GetString(bytes.GetBytes(row)),
        LargeBinaryArray bytes => Encoding.UTF8.GetString(bytes.GetBytes(row)),
        BinaryViewArray bytes => Encoding.UTF8.GetString(bytes.GetBytes(row)),
        DictionaryArray coded => At(coded.Dictionary, int.Parse(Scalar(coded.Indices, row)!, Invariant), place),
        MapArray map => Node.Of(place, Items(map.GetSlicedValues(row), place).Cast<Node>()
            .Select(entry => (Row.Text(entry.Values[0] as string), entry.Values[1]))),
        ListArray list => Items(list.GetSlicedValues(row), place),
        ListViewArray list => Items(list.GetSlicedValues(row), place),
        LargeListArray list => Items(list.GetSlicedValues(row), place),
        FixedSizeListArray list => Items(list.GetSlicedValues(row), place),
        StructArray record => new Node(
            place,
            [.. ((StructType)record.Data.DataType).Fields.Select(field => field.Name)],
            [.. record.Fields.Select(field => At(field, row, place))]),
        _ => Scalar(column, row),
    };

    static CultureInfo Invariant => CultureInfo.InvariantCulture;

    static List<object?> Items(IArrowArray items, Place place) =>
        [.. Enumerable.Range(0, items.Length).Select(item => At(items, item, place))];

    static string? Scalar(IArrowArray column, int row) => column switch
    {
        BooleanArray flags => $"{flags.GetValue(row)}",
        Date32Array days => days.GetDateOnly(row)?.ToString("O", Invariant),
        Date64Array days => days.GetDateOnly(row)?.ToString("O", Invariant),
        TimestampArray times => times.GetTimestamp(row)?.UtcDateTime.ToString("s", Invariant),
        Decimal32Array numbers => Plain(numbers.GetString(row)),
        Decimal64Array numbers => Plain(numbers.GetString(row)),
        Decimal128Array numbers => Plain(numbers.GetString(row)),
        Decimal256Array numbers => Plain(numbers.GetString(row)),
        FixedSizeBinaryArray bytes => bytes.GetBytes(row) is { Length: 16 } uuid
            ? $"{new Guid(uuid, bigEndian: true)}"
            : Encoding.UTF8.GetString(bytes.GetBytes(row)),
        _ => Number<long>(column, row) ?? Number<int>(column, row) ?? Number<double>(column, row)
            ?? Number<float>(column, row) ?? Number<short>(column, row) ?? Number<sbyte>(column, row)
            ?? Number<ulong>(column, row) ?? Number<uint>(column, row) ?? Number<ushort>(column, row)
            ?? Number<byte>(column, row) ?? Number<Half>(column, row),
    };

    // A warehouse stores the id 1 as 1.0000000000.
    static string? Plain(string? number) =>
        number?.Contains('.') == true && number.TrimEnd('0') is [.. var whole, '.'] ? whole : number;

    static string? Number<T>(IArrowArray column, int row)
        where T : struct, IEquatable<T>, IFormattable =>
        (column as PrimitiveArray<T>)?.Values[row].ToString(null, Invariant);
}

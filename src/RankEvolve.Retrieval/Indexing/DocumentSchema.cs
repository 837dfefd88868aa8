using System.Collections.Immutable;

namespace RankEvolve;

/// <summary>An attribute's value for each document, with NaN where it is missing.</summary>
sealed record AttributeColumn(string Name, ReadOnlyMemory<double> Values);

/// <summary>
/// Learns the fields and collects the attributes of documents as they are read. A document's texts lie in slots: its
/// title, its text, and then the named fields.
/// </summary>
sealed class DocumentSchema
{
    public const int PlainSlots = 2;

    const int MostNames = 256;

    readonly OrderedDictionary<string, List<double>> attributes = [];
    readonly bool[] usesPlain = new bool[PlainSlots];
    int documents;

    /// <summary>The named fields so far.</summary>
    public ImmutableArray<string> Fields { get; private set; } = [];

    public static string TextIn(Document document, int slot, ImmutableArray<string> fields) => slot switch
    {
        0 => document.Title,
        1 => document.Text,
        _ => document.Fields.GetValueOrDefault(fields[slot - PlainSlots]) ?? "",
    };

    /// <summary>Takes note of the next document, and returns the length of all its text.</summary>
    public int Add(Document document)
    {
        usesPlain[0] |= document.Title.Length > 0;
        usesPlain[1] |= document.Text.Length > 0;
        var chars = document.Title.Length + document.Text.Length;
        foreach (var (name, text) in document.Fields)
        {
            if (!Fields.Contains(name))
                Fields = Fields.Add(name);
            chars += text?.Length ?? 0;
        }
        foreach (var (name, value) in document.Attributes)
            AddValue(document.Id, name, value);
        documents++;
        return Math.Max(Fields.Length, attributes.Count) <= MostNames ? chars : throw new InvalidDataException(
            $"Document \"{document.Id}\" takes the corpus past {MostNames} fields or attributes. Name fewer.");
    }

    /// <summary>The slots that are the corpus's fields, with their names.</summary>
    public (int Slot, string Name)[] UsedSlots()
    {
        var plain = FieldLayout.PlainNames.Index().Where(slot => Fields.IsEmpty || usesPlain[slot.Index]).ToList();
        if (plain.Find(slot => Fields.Contains(slot.Item)).Item is { } twice)
            throw new InvalidDataException(
                $"The documents have both a {twice} and a field named \"{twice}\". Drop one, or rename the field.");
        return [.. plain, .. Fields.Select((name, field) => (PlainSlots + field, name))];
    }

    /// <summary>The attributes by document number, given the number of each document in the order read.</summary>
    public ImmutableArray<AttributeColumn> Attributes(int[] docs) =>
    [
        .. attributes.Select(attribute =>
        {
            var values = new double[documents];
            for (var read = 0; read < documents; read++)
                values[docs[read]] = read < attribute.Value.Count ? attribute.Value[read] : double.NaN;
            return new AttributeColumn(attribute.Key, values);
        }),
    ];

    void AddValue(string id, string name, double value)
    {
        if (float.IsInfinity((float)value))
            throw new InvalidDataException(
                $"Attribute \"{name}\" of document \"{id}\" is beyond ±3.4e38. Scale it down, or leave it out.");
        if (!attributes.TryGetValue(name, out var values))
            attributes[name] = values = [];
        while (values.Count < documents)
            values.Add(double.NaN);
        values.Add(value);
    }
}

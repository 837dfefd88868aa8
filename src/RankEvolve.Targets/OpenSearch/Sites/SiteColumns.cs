using System.Globalization;
using System.Text.Json.Nodes;
using RankEvolve.Data.Formats;
using RankEvolve.Targets.Plans;

namespace RankEvolve.Targets.OpenSearch;

/// <summary>Flattens an index's documents into the columns that rankers read, and learns which are of use.</summary>
/// <param name="index">Gives the columns' types.</param>
/// <param name="texts">The fields whose text is wanted.</param>
sealed class SiteColumns(SiteIndex index, IReadOnlyList<string> texts)
{
    const int SampledTexts = 300, SampledLength = 1000;

    readonly List<SiteField> others = index.Fields.FindAll(field =>
        (field.MayBeAnId || field.AttributeKind is not null) && !texts.Contains(field.Name));

    readonly Dictionary<string, string> firstValues = [];
    readonly HashSet<string> varied = [], unreadable = [];
    readonly List<string> sample = [];

    /// <summary>The texts that some document has.</summary>
    public IEnumerable<string> Texts => texts.Where(firstValues.ContainsKey);

    /// <summary>The numbers, booleans and dates that could all be read, and that differ between documents.</summary>
    public IEnumerable<string> Attributes =>
        others.Where(one => one.AttributeKind is not null).Select(one => one.Name).Intersect(varied).Except(unreadable);

    /// <summary>The beginnings of the first texts.</summary>
    public IReadOnlyList<string> Sample => sample;

    /// <summary>Every column is there, if only as null, so that no reader takes another in its place.</summary>
    public JsonObject Flatten(string id, JsonNode? source)
    {
        var row = Json.Nest(ServerIndex.OwnId, id);
        foreach (var name in texts)
        {
            var text = string.Join(' ', source.Values(name));
            Set(name, text);
            if (text != "" && sample.Count < SampledTexts)
                sample.Add(text[..Math.Min(text.Length, SampledLength)]);
        }
        foreach (var field in others)
        {
            var cells = source.Values(field.Name).Select(value => Cell(field, $"{value}")).ToList();
            if (field.AttributeKind is not null && cells.Exists(cell => AttributeValue.Parse(cell) is null))
                unreadable.Add(field.Name);

            // Of several values, a script sees the lowest.
            Set(field.Name, cells.MinBy(cell => AttributeValue.Parse(cell) ?? 0) ?? "");
        }
        return row;

        void Set(string name, string cell)
        {
            row[name] = cell == "" ? null : cell;
            if (cell != "" && !firstValues.TryAdd(name, cell) && firstValues[name] != cell)
                varied.Add(name);
        }
    }

    /// <summary>A date that is a number would be read as days, so it is spelt out, or else made unreadable.</summary>
    static string Cell(SiteField field, string value)
    {
        if (field.AttributeKind != AttributeKind.Date || !Row.IsNumber(value))
            return value;
        var formats = $"{field.Mapping["format"] ?? "epoch_millis"}".Split("||");
        var unit = formats.Contains("epoch_second") ? 1000 : formats.Contains("epoch_millis") ? 1 : double.NaN;
        var milliseconds = unit * Row.Number(value);
        return Math.Abs(milliseconds) < 6e13
            ? DateTime.UnixEpoch.AddMilliseconds(milliseconds).ToString("O", CultureInfo.InvariantCulture)
            : $"date {value}";
    }
}

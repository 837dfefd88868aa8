namespace RankEvolve.Data.Formats;

/// <summary>Makes documents of rows. Records of one file may differ in their columns, so each set is matched.</summary>
sealed class DocumentBinder(DocumentPlan plan)
{
    const int MostRememberedHeaders = 64;

    readonly DocumentOptions options = plan.Options;
    readonly List<Binding> known = [];
    string file = "";

    public Document Bind(Row row)
    {
        var binding = BindingOf(row.Names);
        if (!ReferenceEquals(file, row.Place.File))
            CheckFirst(row, binding);
        var id = Row.Text(ColumnPath.Value(row, binding.Id));
        if (id.Length == 0)
            throw row.Missing("document id");

        var document = options.Fields.Count == 0
            ? new Document(id, Text(row, binding.Text), Text(row, binding.Title))
            : new Document(id, "") { Fields = Fields(row, binding) };
        return options.Attributes.Count == 0 ? document : document with { Attributes = Attributes(row, binding) };
    }

    // The columns were chosen on the first files, and a later one may have others.
    void CheckFirst(Row row, Binding binding)
    {
        file = row.Place.File;
        if (binding.Fields.Prepend(binding.Title).Prepend(binding.Text).All(found => found.Length == 0)
            && known.Count > 1)
        {
            throw row.Place.Error(
                $"none of {Place.Quote(row.Names)} holds the text, as a column of "
                + "the earlier files does. Give all files the same columns, or move this one away.");
        }
    }

    string Text(Row row, int[] columns) =>
        Row.Text(ColumnPath.Value(row, columns)) is var text && options.StripHtml ? HtmlText.Strip(text) : text;

    OrderedDictionary<string, string> Fields(Row row, Binding binding) =>
        new(options.Fields.Select((name, i) => KeyValuePair.Create(name, Text(row, binding.Fields[i]))));

    OrderedDictionary<string, double> Attributes(Row row, Binding binding) => new(options.Attributes.Select((name, i) =>
        Row.Text(ColumnPath.Value(row, binding.Attributes[i])) is var text && AttributeValue.Parse(text) is { } value
            ? KeyValuePair.Create(name, value)
            : throw row.Place.Error(
                $"the attribute {Place.Quote(name)} is {Place.Quote(text)}. Write a plain number such as 1234.5, "
                + "true or false, or a date such as 2024-01-31, or leave it empty.")));

    Binding BindingOf(string[] names)
    {
        foreach (var binding in known)
        {
            if (binding.Names == names || binding.Names.AsSpan().SequenceEqual(names))
                return binding;
        }
        if (known.Count == MostRememberedHeaders)
            known.RemoveAt(known.Count - 1);
        known.Insert(0, Match(names));
        return known[0];
    }

    Binding Match(string[] names)
    {
        var keys = Array.ConvertAll(names, Schema.Key);
        var taken = options.Columns.Values.SelectMany(Find).ToHashSet();
        var (id, title, text) = (Of("id"), Of("title"), Of("text"));

        // Unless the user chose the text, a column that the first records lack may stand in for it.
        if (text.Length == 0 && !plan.File.Schema.Named.Keys.Any(role => role is "title" or "text"))
            text = First(Schema.Documents["text"].Names, at => plan.Columns.All(one => one.Name != names[at]));
        return new Binding(
            names, id, title, text, [.. options.Fields.Select(Find)], [.. options.Attributes.Select(Find)]);

        int[] Find(string path) => path == Schema.NoColumn ? [] : ColumnPath.Find(path, names);

        int[] Of(string role) =>
            options.Columns.TryGetValue(role, out var path)
                ? Find(path)
                : First(Schema.Documents[role].Usual, taken.Add);

        int[] First(string[] wanted, Predicate<int> isFree) =>
            [.. wanted.Select(key => Array.IndexOf(keys, key)).Where(at => at >= 0 && isFree(at)).Take(1)];
    }

    sealed record Binding(string[] Names, int[] Id, int[] Title, int[] Text, int[][] Fields, int[][] Attributes);
}

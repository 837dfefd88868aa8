namespace RankEvolve.Data.Formats;

/// <summary>One file with documents, queries and judgments: as pairs, or in sheets or members of their own.</summary>
sealed record WholeDataset(InputFile File, Pairs? Pairs)
{
    /// <summary>Null if the file is not one.</summary>
    public static WholeDataset? Of(InputFile file)
    {
        if (Names(Schema.Documents) is not { } documents)
            return null;
        if (Pairs.Of(documents) is { } pairs)
            return new WholeDataset(file, pairs);
        return file.Extension is ".json" or ".xlsx" && Schema.Documents.Fits(documents)
            && Names(Schema.Judgments) is { } judgments && Schema.Judgments.Fits(judgments)
            && !judgments.SequenceEqual(documents)
            ? new WholeDataset(file, null)
            : null;

        string[]? Names(Schema schema) =>
            RecordReader.Read(file, new FileAccount(schema, file.Name, _ => { }) { IsWholeDataset = true })
                .Select(row => row.Names).FirstOrDefault();
    }

    /// <summary>The records of the kind that the account is for.</summary>
    public IEnumerable<Row> Read(FileAccount account)
    {
        if (Pairs is null)
            return RecordReader.Read(File, account);

        var plain = new FileAccount(Schema.Documents, File.Name, account.Warn) { IsWholeDataset = true };
        var rows = RecordReader.Read(File, plain).Select(row =>
        {
            account.Layout = plain.Layout == Squad.Layout ? plain.Layout : "pairs of query and passage";
            return row;
        });
        return account.Schema.Kind switch
        {
            FileKind.Documents => Pairs.Documents(rows),
            FileKind.Judgments => Pairs.Judgments(rows),
            _ => [],
        };
    }
}

using RankEvolve.Data.Formats;

namespace RankEvolve.Data.Datasets;

/// <summary>
/// Finds a dataset's traffic: the file that the user names, or else its own queries that nobody judged.
/// </summary>
static class UnjudgedQueries
{
    public static List<TestCollection> AddTo(List<TestCollection> parts, FileSpec? file, Action<string> warn)
    {
        var named = file is null ? null : Read(file, warn);
        return parts.ConvertAll(part => part with { Traffic = named ?? Own(part.Source) });
    }

    static List<string> Own(CollectionSource? source) =>
        source is null ? [] : Texts(source.Topics.Where(topic => !source.Qrels.Grades.ContainsKey(topic.Id)));

    static List<string> Read(FileSpec spec, Action<string> warn)
    {
        var file = CollectionReader.Single(InputFile.OnDisk(spec.Path));
        var account = new FileAccount(Schema.Queries.With(spec.Columns), file.Name, warn);
        var plan = TopicRoles.Infer(RecordReader.Read(file, account), account, split: null, documents: null);
        return Texts(plan?.Read() ?? []) is [_, ..] texts
            ? texts
            : throw new InputException(
                $"{file.Name} has no queries. As traffic, give a file with a query on each line.");
    }

    static List<string> Texts(IEnumerable<Topic> topics) =>
        [.. topics.Select(topic => topic.Text).Where(text => !string.IsNullOrWhiteSpace(text))];
}

using RankEvolve.Data.Formats;
using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Comparison;

/// <summary>Saves rankings as TREC run files, called <c>RANKER.DATASET.run</c>. A file is whole or absent.</summary>
sealed class RunWriter
{
    readonly string folder;
    readonly HashSet<string> used = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Makes the folder now, so that a wrong path is found before the rankers run.</summary>
    public RunWriter(string path)
    {
        try
        {
            folder = Directory.CreateDirectory(path).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"Runs cannot be saved to \"{path}\": {error.Message} Name another folder.", error);
        }
    }

    public void Save(RankerScores ranker)
    {
        foreach (var part in ranker.Datasets.SelectMany(dataset => dataset.Parts))
        {
            using var whole = new WholeFile(PathFor($"{ranker.Name}.{part.Collection.Name}"));
            Write(whole.Draft, part, ranker.Name);
            whole.Commit();
        }
    }

    static void Write(string path, PartScore part, string ranker)
    {
        var (index, queries) = (part.Collection.Index, part.Collection.Queries);
        using var file = new StreamWriter(path) { NewLine = "\n" };
        foreach (var (query, hits) in queries.Zip(part.Rankings.Hits))
        {
            foreach (var (i, hit) in hits.Index())
                file.WriteLine(RunFile.Line(query.Id, index.Id(hit.Doc), i + 1, hit.Score, ranker));
        }
    }

    string PathFor(string name)
    {
        var safe = string.Concat(name.Select(c => char.IsLetterOrDigit(c) || c is '.' or '_' or '+' ? c : '-'))
            .TrimStart('.', '-');
        var unique = Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? safe : $"{safe}-{n}").First(used.Add);
        return Path.Combine(folder, $"{unique}.run");
    }
}

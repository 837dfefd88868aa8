using System.Text;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Data.Vectors;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Settings;
using RankEvolve.Operations.Reports;
using RankEvolve.Rankers;

namespace RankEvolve.Benchmarks;

/// <summary>A sound file, a way to damage it, and its reader.</summary>
sealed record FuzzTarget(string Name, byte[] Sample, Func<byte[], Random, byte[]> Damaged, Action<byte[]> Read)
{
    const string Configuration = """
        datasets:
          - { source: data, fields: [name, about], grades: { Exact: 2, Partial: 1 } }
        budget: { steps: 20 }
        objective:
          metrics: { recall@100: 0.8, ndcg@10: 0.2 }
        """;

    /// <summary>What the reader threw, unless it gave a result or an error that the user is meant to see.</summary>
    public Exception? FaultOn(byte[] bytes)
    {
        try
        {
            Read(bytes);
            return null;
        }
        catch (Exception error)
        {
            return error is InputException or InvalidDataException ? null : error;
        }
    }

    /// <summary>Each file of a dataset's folder, read together with the others.</summary>
    public static IEnumerable<FuzzTarget> OfDataset(string folder)
    {
        var files = InputFile.Under(folder);
        return files.Select(file => new FuzzTarget(
            file.Name,
            File.ReadAllBytes(file.Name),
            file.Extension == ".xlsx" ? Damage.InsideZip : Damage.Anyhow,
            bytes => ReadDataset([.. files.Except([file]), WithBytes(file, bytes)])));
    }

    /// <summary>The formats other than datasets.</summary>
    /// <param name="fixtures">The folder of the files that releases stored.</param>
    /// <param name="scratch">An empty folder.</param>
    public static List<FuzzTarget> OfOtherFiles(string fixtures, string scratch)
    {
        var sound = Path.Combine(scratch, "sound");
        using (var index = SearchIndex.Build([new("p1", "small red mug"), new("p2", "bottle with two caps")]))
            index.Save(sound);
        var sealedIndex = File.ReadAllBytes(sound);
        new JudgmentSet([new("red mug", "p127"), new("blue mug", "p74", 2)]).Save(sound);
        var judgments = File.ReadAllBytes(sound);
        const string Header = "{'descr': '<f4', 'fortran_order': False, 'shape': (2, 4), }\n";
        byte[] array = [0x93, .. "NUMPY"u8, 1, 0, (byte)Header.Length, 0, .. Text(Header), .. new byte[32]];

        return
        [
            Target("now.index", sealedIndex, Damage.InPlace, Search),
            Stored("version-1.index", Search),
            Stored("version-2-fields.index", Search),
            Stored("run-1-finished/run.db", Report),
            Stored("run-2-finished/run.db", Report),
            Target("best.judgments", judgments, Damage.Anyhow, path => JudgmentSet.Load(path)),
            Target("run.yaml", Text(Configuration), Damage.Anyhow, path => ConfigFile.Load(path, _ => { })),
            Target("corpus.npy", array, Damage.Anyhow, ReadArray),
            Target("trec.run", Text("q1 Q0 a 1 2.5 mine\nq1 Q0 b 2 1.5 mine\n"), Damage.Anyhow, ReadRun),
            Target("marco.tsv", Text("q1\ta\t1\nq1\tb\t2\nq2\ta\t1\n"), Damage.Anyhow, ReadRun),
            Target("ranx.json", Text("""{"q1": {"a": 2.5, "b": 1.5}, "q2": {"a": 1}}"""), Damage.Anyhow, ReadRun),
            Target("run.csv", Text("query,doc_id,score\nred mug,a,2.5\nred mug,b,1.5\n"), Damage.Anyhow, ReadRun),
        ];

        FuzzTarget Stored(string name, Action<string> read) =>
            Target(name, File.ReadAllBytes(Path.Combine(fixtures, name)), Damage.InPlace, read);

        FuzzTarget Target(string name, byte[] sample, Func<byte[], Random, byte[]> damaged, Action<string> read) =>
            new(name, sample, damaged, bytes =>
            {
                var folder = Directory.CreateDirectory(Path.Combine(scratch, Path.GetRandomFileName()));
                var path = Path.Combine(folder.FullName, Path.GetFileName(name));
                try
                {
                    File.WriteAllBytes(path, bytes);
                    read(path);
                }
                finally
                {
                    folder.Delete(recursive: true);
                }
            });
    }

    static byte[] Text(string text) => Encoding.UTF8.GetBytes(text);

    static InputFile WithBytes(InputFile file, byte[] bytes) =>
        file with { Length = bytes.Length, OpenStored = () => new MemoryStream(bytes) };

    static void ReadDataset(List<InputFile> files)
    {
        var reader = new CollectionReader(new DatasetSpec { StripHtml = true }, "test", _ => { });
        var folder = new CollectionFolder("data", files);
        _ = folder.Whole("test") is null ? folder.Documents(true, new(), _ => { }).Read().Count() : 0;
        foreach (var part in reader.Read("data", folder))
            _ = (part.Corpus.Read().Count(), part.Corpus.Plan is { } plan ? ColumnAdvice.Of(plan) : null);
    }

    static void Search(string path)
    {
        using var index = SearchIndex.Open(path);
        index.Use(corpus => new RankEvolve2(corpus)).Search("small red mug with caps");
    }

    static void Report(string path) =>
        new ReportFiles(null, null, null).Write([Path.GetDirectoryName(path)!], _ => { });

    static void ReadArray(string path) => _ = new NpyFile(InputFile.OnDisk(path)).Read().Count();

    static void ReadRun(string path) => RunFile.Read(InputFile.OnDisk(path), _ => { });
}

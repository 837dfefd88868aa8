using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Tests.Manual;

/// <summary>A folder with the files that the manual's examples suppose the reader has.</summary>
sealed class ReadersFolder : IDisposable
{
    public ReadersFolder()
    {
        string[] sizes = ["large", "small", "tall", "flat"], things = ["mug", "cap", "lamp", "desk", "bowl", "rug"];
        var items = things.SelectMany(thing => sizes.Select(size => $"{size} {thing}")).Index().ToList();
        string Rows(string header, Func<int, string, string> row) =>
            string.Join('\n', items.Select(item => row(item.Index, item.Item)).Prepend(header));

        Folder.Write(
            "my-data/documents.csv", Rows("id,title,text", (i, item) => $"a{i},{item},\"A {item}, made to last\""));
        Folder.Write("my-data/judgments.csv", Rows("query,doc_id,grade", (i, item) => $"{item},a{i},2"));
        Folder.Write("export/products.csv", Rows("Article,Product,Blurb,Details", (i, item) => $"a{i},{item},Neu,Gut"));
        Folder.Write("export/clicks.tsv", Rows("", (i, item) => $"{item}\ta{i}\tweb\t1").Trim());
        Folder.Write("shop.yaml", Pages.Block("data.md", "yaml", "export/products.csv"));
        Folder.Write("run.yaml", "dataset: my-data\nseed: bm25");
        Folder.Write("pivoted.cs", Pages.Block("tutorials/formula.md", "csharp", "class Pivoted"));
        foreach (var file in Directory.GetFiles(Path.Combine(TestData.Repository, "samples", "shop")))
            Folder.Write($"samples/shop/{Path.GetFileName(file)}", File.ReadAllText(file));
    }

    public TempFolder Folder { get; } = new();

    /// <summary>Makes the earlier results that a command reads, unless the page has made them.</summary>
    public async Task ProvideAsync(List<string> words)
    {
        foreach (var (word, before) in words.Skip(1).Zip(words))
        {
            var path = word[(word.IndexOf('=') + 1)..];
            if (before == "--out" || Path.Exists(Folder[path]))
                continue;
            if (path.EndsWith("/best.cs", StringComparison.Ordinal))
                Folder.Write(path, RankerSource.Resolve("ql-jm").Code);
            else if (words[0] == "report" && path.StartsWith("runs/", StringComparison.Ordinal))
                await Tool.FinishAsync(
                    Tool.Start(["evolve", "run.yaml", "--steps", "2", "--out", path], folder: Folder.Path));
            else if (words[0] == "score" && path == "qrels.txt")
                Folder.Write(path, JudgmentOf(File.ReadLines(Folder[words[2]]).First().Split(' ')));
        }

        static string JudgmentOf(string[] hit) => $"{hit[0]} 0 {hit[2]} 1";
    }

    public void Dispose() => Folder.Dispose();
}

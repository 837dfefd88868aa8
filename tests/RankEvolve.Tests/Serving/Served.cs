using System.Diagnostics;
using System.Text.Json.Nodes;

namespace RankEvolve.Tests.Serving;

/// <summary>A real <c>rankevolve serve</c> on a free port, over a few documents.</summary>
public sealed class Served : IAsyncLifetime
{
    public const string Markup =
        "<img src=x onerror=\"document.title='run'\"><script>document.title='run'</script> mug";

    // It puts long documents first, and misbehaves for two words.
    const string Moody = """
        using RankEvolve;
        public sealed class Moody(Corpus corpus) : Ranker
        {
            public override void Score(Query query, Scores scores)
            {
                while (query.Words.Contains("hang")) { }
                if (query.Words.Contains("throw"))
                    throw new InvalidOperationException("as asked");
                foreach (var term in corpus.Words.Terms(query))
                    scores.Add(term, 1);
                scores.Rescore((doc, _) => corpus.Words.Length(doc));
            }
        }
        """;

    readonly TempFolder folder = new();

    public string Corpus => folder["documents.jsonl"];

    public string[] Flags { get; init; } = [];

    /// <summary>In place of the few documents and their rankers.</summary>
    public string[] Arguments { get; init; }

    public Process Process { get; private set; }

    public HttpClient Client { get; private set; }

    public async ValueTask InitializeAsync()
    {
        (string Id, string Title, string Text)[] documents =
            [("a", "Mug", "A large mug"), ("b", Markup, Markup), ("c", "Lamp", "A small café lamp")];
        File.WriteAllLines(Corpus, documents.Select(one =>
            new JsonObject { ["id"] = one.Id, ["title"] = one.Title, ["text"] = one.Text }.ToJsonString()));
        var moody = folder.Write("moody.cs", Moody);
        var arguments = Arguments ?? [Corpus, "--ranker", "bm25", "--ranker", moody];
        Process = Tool.Start(["serve", .. arguments, "--port", "0", .. Flags]);
        var line = await Process.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(3))
            ?? throw new InvalidOperationException(await Process.StandardError.ReadToEndAsync());
        Client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(line.Split(' ')[^1]) };
    }

    public async ValueTask DisposeAsync()
    {
        Client?.Dispose();
        Process.Kill();
        await Process.WaitForExitAsync();
        folder.Dispose();
    }
}

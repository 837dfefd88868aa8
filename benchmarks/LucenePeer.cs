using System.Diagnostics;
using System.Globalization;

namespace RankEvolve.Benchmarks;

/// <summary>Lucene 10 in a JVM, over a folder with docs.tsv and queries.tsv. Times are CPU seconds.</summary>
sealed class LucenePeer(string folder) : IDisposable
{
    public const string Missing =
        "Put Java 21 or later on the path, and set LUCENE_JARS to a folder with lucene-core and "
        + "lucene-analysis-common 10, such as OpenSearch 3's lib.";

    readonly Process java = Process.Start(new ProcessStartInfo(
        "java",
        [
            "--add-modules", "jdk.incubator.vector", "--enable-native-access=ALL-UNNAMED",
            "-cp", Path.Combine(Jars ?? throw new InvalidOperationException(Missing), "*"),
            Path.Combine(AppContext.BaseDirectory, "Lucene10.java"), folder,
        ])
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
    })!;

    public static string? Jars => Environment.GetEnvironmentVariable("LUCENE_JARS");

    public FileInfo[] IndexFiles =>
        new DirectoryInfo(Path.Combine(folder, "lucene")) is { Exists: true } index ? index.GetFiles() : [];

    /// <summary>Lucene writes this file last.</summary>
    public bool HasIndex => IndexFiles.Any(file => file.Name.StartsWith("segments_", StringComparison.Ordinal));

    /// <summary>The rows of docs.tsv or queries.tsv.</summary>
    public static IEnumerable<Document> Read(string folder, string name) => File.ReadLines(Path.Combine(folder, name))
        .Select(line => line.Split('\t', 2))
        .Select(row => new Document(row[0], row[1]));

    public static void Write(string folder, string name, IEnumerable<string> texts) => File.WriteAllLines(
        Path.Combine(folder, name), texts.Select((text, row) => $"{row}\t{text.ReplaceLineEndings(" ")}"));

    public double Index() => Ask("index");

    /// <summary>One pass over the queries.</summary>
    public double Search(int top) => Ask($"{top}");

    public void Dispose()
    {
        java.Kill();
        java.WaitForExit();
        java.Dispose();
    }

    double Ask(string command)
    {
        if (!java.HasExited)
            java.StandardInput.WriteLine(command);
        var answer = java.StandardOutput.ReadLine() ?? throw new InvalidOperationException($"Lucene ended. {Missing}");
        return double.Parse(answer, CultureInfo.InvariantCulture);
    }
}

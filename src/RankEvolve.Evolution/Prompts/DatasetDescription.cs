using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;
using RankEvolve.Data.Datasets;

namespace RankEvolve.Evolution.Prompts;

/// <summary>
/// A dataset in a line. What a ranker can read off a corpus is given only roughly, since a program could otherwise tell
/// datasets apart by it.
/// </summary>
static class DatasetDescription
{
    static readonly string[] Magnitudes =
        ["a few", "tens of", "hundreds of", "thousands of", "tens of thousands of", "hundreds of thousands of"];

    public static string Of(Dataset dataset)
    {
        var corpora = dataset.Parts.Select(part => new Corpus(part.Index, Kernels.Widest, threads: 1)).ToList();
        var documents = corpora.Sum(corpus => corpus.DocumentCount);
        var words = corpora.Sum(corpus => (double)corpus.Words.TokenCount) / documents;
        var queries = dataset.Parts.SelectMany(part =>
            part.Queries.Select(q => (part.Index.Parse(q.Text).Words.Length, q.Relevant.Count))).ToList();
        return $"- {dataset.Name}{(dataset.Weight == 1 ? "" : $" (weight {dataset.Weight})")}: "
            + $"{Magnitudes.ElementAtOrDefault((int)Math.Log10(documents)) ?? "millions of"} documents of about "
            + $"{Roughly(words):N0} words, {(corpora.Exists(one => one.Titles.TokenCount > 0) ? "with" : "without")} "
            + $"titles; {queries.Count:N0} queries of {queries.Average(q => q.Length):F1} words, with "
            + $"{queries.Average(q => q.Count):F1} relevant documents"
            + (dataset.Parts[0].Index.Data.Fields.AreNamed ? Fields(corpora[0]) : "") + Attributes(corpora[0]);
    }

    static string Fields(Corpus corpus) => string.Concat(corpus.FieldNames.Select(name =>
        $"\n  - Field({Literal(name)}): about {Roughly(corpus.Field(name).AverageLength):#,0.##} words"));

    static string Attributes(Corpus corpus) => string.Concat(
        from name in corpus.AttributeNames
        let values = corpus.Attribute(name)
        select $"\n  - Attribute({Literal(name)}): from about {values.Min:G2} to {values.Max:G2}, median "
            + $"{values.Median:G2}{(values.Count < corpus.DocumentCount ? ", missing for some documents" : "")}");

    static string Literal(string name) => SymbolDisplay.FormatLiteral(name, quote: true);

    /// <summary>To one significant digit.</summary>
    static double Roughly(double value) => double.Parse($"{value:G1}", CultureInfo.CurrentCulture);
}

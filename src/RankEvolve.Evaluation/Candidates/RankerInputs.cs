using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using RankEvolve.Data.Datasets;

namespace RankEvolve.Evaluation.Candidates;

/// <summary>Tells which evidence a ranker's code asks for, since what is absent is empty and no error.</summary>
static class RankerInputs
{
    /// <summary>Whether the code names <see cref="Query.Judged"/>, the only way to other queries' judgments.</summary>
    public static bool ReadsJudgments(string code) => Uses(code, typeof(Query), nameof(Query.Judged)).Any();

    public static bool ReadsVectors(string code) => Uses(code, typeof(Corpus), nameof(Corpus.Vectors)).Any()
        || Uses(code, typeof(JudgedQueries), nameof(JudgedQueries.SimilarByVector)).Any();

    /// <summary>The names of the signals that it asks for, where those are constants.</summary>
    public static List<string> SignalsRead(string code) =>
    [
        .. Uses(code, typeof(Query), nameof(Query.Signal))
            .Select(use => use.Name.Parent?.Parent is InvocationExpressionSyntax { ArgumentList.Arguments: [var name] }
                ? use.Model.GetConstantValue(name.Expression).Value
                : null)
            .OfType<string>()
            .Distinct(),
    ];

    /// <summary>A notice for each of the vectors and signals that a ranker reads and a dataset lacks.</summary>
    public static List<Notice> Unmet(IEnumerable<RankerSource> rankers, IEnumerable<Dataset> datasets)
    {
        var parts = datasets.SelectMany(dataset => dataset.Parts).ToList();
        var lacks = rankers.SelectMany(ranker => Unmet(ranker, parts));
        return [.. lacks.Select(text => new Notice(NoticeKind.MissingEvidence, text))];
    }

    static IEnumerable<string> Unmet(RankerSource ranker, List<TestCollection> parts)
    {
        if (parts.Find(part => part.Vectors is null) is { } bare && ReadsVectors(ranker.Code))
            yield return NoVectors(ranker, bare.Name);
        foreach (var name in SignalsRead(ranker.Code))
        {
            if (parts.Find(part => !part.Signals.ContainsKey(name)) is { } lacking)
                yield return NoSignal(ranker, name, lacking.Name);
        }
    }

    public static string NoVectors(RankerSource ranker, string data) =>
        $"{ranker.Name} reads vectors, and {data} has none. Add --embed minilm, or --vectors.";

    public static string NoSignal(RankerSource ranker, string name, string data) =>
        $"{ranker.Name} reads the signal {name}, which {data} lacks. Add --signal {name}=RUN.";

    static IEnumerable<(SemanticModel Model, IdentifierNameSyntax Name)> Uses(string code, Type owner, string member)
    {
        if (!code.Contains(member, StringComparison.Ordinal))
            return [];
        var model = RankerCompiler.Bind(code);
        return from name in model.SyntaxTree.GetRoot().DescendantNodes().OfType<IdentifierNameSyntax>()
               where name.Identifier.ValueText == member
               where model.GetSymbolInfo(name).Symbol?.ContainingType?.ToDisplayString() == owner.FullName
               select (model, name);
    }
}

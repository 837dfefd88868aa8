using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace RankEvolve.Evaluation.Candidates;

/// <summary>Tells which evidence a ranker's code asks for, since what is absent is empty and no error.</summary>
static class RankerInputs
{
    /// <summary>Whether the code names <see cref="Query.Judged"/>, the only way to other queries' judgments.</summary>
    public static bool ReadsJudgments(string code)
    {
        if (!code.Contains(nameof(Query.Judged), StringComparison.Ordinal))
            return false;
        var model = RankerCompiler.Bind(code);
        return model.SyntaxTree.GetRoot().DescendantNodes()
            .OfType<IdentifierNameSyntax>()
            .Where(name => name.Identifier.ValueText == nameof(Query.Judged))
            .Select(name => model.GetSymbolInfo(name).Symbol?.ContainingType)
            .Any(owner => owner?.ToDisplayString() == typeof(Query).FullName);
    }
}

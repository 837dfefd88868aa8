using System.Globalization;
using Basic.Reference.Assemblies;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using RankEvolve.Evaluation.Containment;

namespace RankEvolve.Evaluation.Candidates;

/// <summary>A ranker that has passed every check that needs no corpus.</summary>
sealed record CompiledRanker(string Code, byte[] Assembly, byte[] Symbols);

/// <summary>Compiles a ranker's source with Roslyn. Safe for any thread.</summary>
static class RankerCompiler
{
    const int MostErrors = 5;
    const string Usings = "global using System; global using System.Collections.Generic; global using System.Linq;";

    static readonly CSharpParseOptions Syntax = new(LanguageVersion.CSharp14, DocumentationMode.None);

    // Every candidate derives from this one, and so reuses the symbols of its references.
    static readonly CSharpCompilation Empty = CSharpCompilation.Create(
        "Candidate",
        [CSharpSyntaxTree.ParseText(Usings, Syntax, "usings.cs", System.Text.Encoding.UTF8)],
        [
            Net100.References.SystemRuntime,
            Net100.References.SystemCollections,
            Net100.References.SystemCollectionsImmutable,
            Net100.References.SystemLinq,
            Net100.References.SystemMemory,
            Net100.References.SystemTextRegularExpressions,
            MetadataReference.CreateFromFile(typeof(Ranker).Assembly.Location),
        ],
        new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            optimizationLevel: OptimizationLevel.Release,
            nullableContextOptions: NullableContextOptions.Annotations,
            concurrentBuild: false));

    /// <summary>Code that nests too deep becomes a file with that one error, so nothing recurses into it.</summary>
    public static SyntaxTree Parse(string code)
    {
        if (!Nesting.HasTooManyBrackets(code) && Tree(code) is var tree && !Nesting.HasTooManyLevels(tree.GetRoot()))
            return tree;
        return Tree($"#error The code nests more than {Nesting.MostBrackets} brackets or {Nesting.MostLevels} "
            + "operations deep, which is the limit. Give the inner parts names.");

        static SyntaxTree Tree(string text) =>
            CSharpSyntaxTree.ParseText(text, Syntax, "ranker.cs", System.Text.Encoding.UTF8);
    }

    /// <summary>What the names in a ranker mean, for code that checks or rewrites it.</summary>
    public static SemanticModel Bind(string code)
    {
        var tree = Parse(code);
        return Empty.AddSyntaxTrees(tree).GetSemanticModel(tree);
    }

    /// <exception cref="RankerFailedException">The code has errors, or does what a ranker may not.</exception>
    public static CompiledRanker Compile(string code)
    {
        var model = Bind(code);
        var tree = model.SyntaxTree;
        using MemoryStream assembly = new(), symbols = new();
        var result = model.Compilation.Emit(
            assembly, symbols, options: new EmitOptions(debugInformationFormat: DebugInformationFormat.PortablePdb));
        if (!result.Success)
            throw new RankerFailedException(FailureKind.Compile, Describe(Errors(result.Diagnostics), tree));
        RequireOneRanker(model.Compilation);
        if (ContainmentCheck.Violations(model) is { Count: > 0 } violations)
            throw new RankerFailedException(FailureKind.Refused, Describe(violations, tree));
        return new CompiledRanker(code, assembly.ToArray(), symbols.ToArray());
    }

    static IEnumerable<Violation> Errors(IEnumerable<Diagnostic> diagnostics) => diagnostics
        .Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
        .OrderBy(error => error.Location.SourceSpan.Start)
        .Select(error => new Violation(
            error.Location.GetLineSpan().StartLinePosition.Line + 1,
            $"{error.GetMessage(CultureInfo.InvariantCulture)} ({error.Id})"));

    static string Describe(IEnumerable<Violation> violations, SyntaxTree tree) => string.Join('\n', violations
        .Take(MostErrors)
        .Select(violation =>
        {
            var text = tree.GetText().Lines[violation.Line - 1].ToString().Trim();
            return $"line {violation.Line}: {violation.Message}\n    {text[..Math.Min(text.Length, 200)]}";
        }));

    static void RequireOneRanker(Compilation compilation)
    {
        var rankers = compilation.GetSymbolsWithName(_ => true, SymbolFilter.Type)
            .OfType<INamedTypeSymbol>()
            .Where(type => !type.IsAbstract && IsRanker(type))
            .ToList();
        if (rankers is not [{ IsGenericType: false } ranker] || !ranker.InstanceConstructors.Any(TakesCorpus))
        {
            throw new RankerFailedException(
                FailureKind.Compile,
                "The file must have exactly one class that derives from Ranker, " +
                "with a public constructor that takes a Corpus.");
        }

        static bool IsRanker(INamedTypeSymbol type) =>
            type.BaseType is { } parent && (parent.ToDisplayString() == typeof(Ranker).FullName || IsRanker(parent));

        static bool TakesCorpus(IMethodSymbol constructor) =>
            constructor is { DeclaredAccessibility: Accessibility.Public, Parameters: [var only] }
            && only.Type.ToDisplayString() == typeof(Corpus).FullName;
    }
}

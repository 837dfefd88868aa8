using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using RankEvolve.Data.Datasets;
using RankEvolve.Evaluation;
using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Evolution.Settings;
using RankEvolve.Evolution.Verdicts;

namespace RankEvolve.Evolution.Experiments;

/// <summary>
/// Makes a winner fit to hand on: it says what it is, how it differs from its start, and how it was judged.
/// </summary>
static partial class WinnerFile
{
    const int Width = 120;

    // Programs construct the winner of a run with no named seed by this name.
    const string UsualClass = "Bm25";

    public static string Of(Verdict verdict, RankerSource seed, RunSettings settings, IEnumerable<Dataset> training)
    {
        var (start, winner) = (new RankerCode(seed.Code), new RankerCode(verdict.Winner.Code));
        var name = settings.ClassName ?? (settings.HasAutomaticSeed ? UsualClass : null);
        var code = winner.With([.. Descent.StaleComments(start, winner), .. Renaming(winner, name)]);
        code = WithModel(new RankerCode(code), training);
        var evolved = verdict.Winner.Step > 0;

        // A built-in seed's summary no longer describes the code.
        if (evolved && (settings.HasAutomaticSeed || RankerSource.BuiltInNames.Contains(seed.Name)))
            code = Summary().Replace(code, "/// <summary>An evolved ranking function.</summary>", count: 1);
        string[] header =
        [
            evolved
                ? $"Evolved by RankEvolve from {seed.Name}. Proposer: {verdict.Proposer}."
                : $"Chosen by RankEvolve: {seed.Name}, unchanged.",
            .. evolved ? Descent.Differences(start, winner) : [],
            .. verdict.Notices.Where(notice => notice.Kind == NoticeKind.Origin).Select(notice => notice.Text),
            .. verdict.Learned is { } learned ? [Learns(learned)] : Array.Empty<string>(),
            .. name is not null && !code.Contains($"class {name}", StringComparison.Ordinal)
                ? [$"Its class is not called {name}, since the code has another use for that name."]
                : Array.Empty<string>(),
            $"Verdict: {(verdict.Failed.Count > 0 ? "incomplete. The run's report has it." : verdict.Statement())}",
        ];
        return $"{string.Concat(header.SelectMany(Wrapped))}\n{WithoutHeader(code)}";
    }

    /// <summary>For code that has changed since its verdict.</summary>
    public static string WithoutHeader(string code) => EarlierHeader().Replace(code, "");

    static string Learns(Learned learned) =>
        $"It learns from {learned.Queries:N0} judged queries, in the {JudgmentSet.Extension} file beside this one.";

    static ClassDeclarationSyntax? RankerOf(RankerCode code) =>
        code.Root.DescendantNodes().OfType<ClassDeclarationSyntax>().FirstOrDefault(type =>
            code.Model.GetDeclaredSymbol(type) is { IsAbstract: false } declared && declared.BaseType.Is<Ranker>());

    /// <summary>Names the vectors that the code was fitted to, if it reads any and all are of one model.</summary>
    static string WithModel(RankerCode code, IEnumerable<Dataset> training)
    {
        var indexes = training.SelectMany(dataset => dataset.Parts).Select(part => part.Vectors?.Index);
        var models = indexes.OfType<VectorIndex>().Select(index => (index.Model, index.Dimensions)).Distinct().ToList();
        if (models is not [var (model, dimensions)]
            || !RankerInputs.ReadsVectors(code.Text)
            || RankerOf(code) is not { AttributeLists: [] } ranker)
        {
            return code.Text;
        }
        var name = model is null ? "null" : SymbolDisplay.FormatLiteral(model, quote: true);
        return code.With(new TextChange(new(ranker.SpanStart, 0), $"[EvolvedWith({name}, {dimensions})]\n"));
    }

    static IEnumerable<TextChange> Renaming(RankerCode code, string? name)
    {
        var ranker = RankerOf(code);

        // A name that the code already has for something else would stop it from compiling.
        var words = code.Root.DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken)).ToList();
        return name is null || words.Exists(word => word.Text == name)
            ? []
            : words.Where(word => word.Text == ranker?.Identifier.Text).Select(word => new TextChange(word.Span, name));
    }

    // Names come from users, and every kind of line break in one would end the comment.
    static IEnumerable<string> Wrapped(string text)
    {
        var line = "//";
        foreach (var word in text.ReplaceLineEndings(" ").Split(' '))
        {
            if (line.Length + 1 + word.Length > Width)
            {
                yield return $"{line}\n";
                line = "//  ";
            }
            line += $" {word}";
        }
        yield return $"{line}\n";
    }

    [GeneratedRegex(
        @"^// (Evolved|Chosen) by RankEvolve.*\n((//.*\n)*?// Verdict: .*\n(//   .*\n)*\n)?", RegexOptions.Multiline)]
    private static partial Regex EarlierHeader();

    [GeneratedRegex("^/// <summary>.*?</summary>", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Summary();
}

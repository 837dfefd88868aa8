using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Tests.Rewriting;

public sealed class TidyTests
{
    const string Scoring = "            scores.Add(saturation, term, Weight(term));\n";
    const string Fields = "    readonly Impacts saturation;\n";

    static readonly string Bm25 = Bench.BuiltIn("bm25");

    public static TheoryData<string> BuiltIns => [.. RankerSource.BuiltInNames];

    [Theory]
    [MemberData(nameof(BuiltIns))]
    public void A_built_in_ranker_changes_only_where_a_line_is_too_long(string name)
    {
        var code = Bench.BuiltIn(name);

        var tidy = Tidy.Of(code);

        Assert.Equal(code.Split('\n').Where(line => line.Length > 120), code.Split('\n').Except(tidy.Split('\n')));
        Assert.Equal(string.Concat(code.Split()), string.Concat(tidy.Split()));
        Assert.Equal(tidy, Tidy.Of(tidy));
    }

    [Fact]
    public void What_no_score_depends_on_is_removed_with_its_comments()
    {
        var littered = Bm25
            .Replace(Fields, Fields + """
                    const float Spare = 2f; // of no use
                    readonly Channel pairs;
                    readonly Impacts pairImpacts;

                    // Calls only itself
                    float Unused(int n) => n > 0 ? Unused(n - 1) : Spare;

                """)
            .Replace("        words = corpus.Words;\n", """
                        words = corpus.Words;
                        pairs = words.Pairs();
                        pairImpacts = pairs.Impacts((term, tf) => tf);

                """)
            .Replace(Scoring, Scoring + """
                        var total = 0f;
                        var matched = scores.NewAccumulator();
                        foreach (var term in pairs.Terms(query))
                        {
                            total += Weight(term);
                            matched.Add(pairImpacts, term, total);
                        }
                        scores.Rescore((doc, score) => score * 1f);

                """);

        Assert.Equal(Bm25, Tidy.Of(littered));
    }

    [Fact]
    public void An_unread_variable_stays_if_making_it_adds_to_the_scores()
    {
        var code = Bm25
            .Replace(Scoring, Scoring + "        var unread = Bonus(scores);\n")
            .Replace(Fields, Fields + "    static int Bonus(Scores scores) { scores.Add(0, 1f); return 0; }\n");

        Assert.Equal(code, Tidy.Of(code));
    }

    [Theory]
    [InlineData("((term.Count)) * (2f * K1)", "term.Count * (2f * K1)")]
    [InlineData("(K1 * B) + ((K1 + B)) * 2", "K1 * B + (K1 + B) * 2")]
    [InlineData("MathF.Pow(K1 + B, 1f) * 2 + 0f", "(K1 + B) * 2")]
    [InlineData("(1f * term.Count) / (term.Df * 1f)", "(float)term.Count / (float)term.Df")]
    [InlineData("MathF.Max( K1,B )*2", "MathF.Max(K1, B) * 2")]
    [InlineData("K1 // kept\n            * 1f // gone\n            * B", "K1 // kept\n            * B")]
    public void Idle_arithmetic_goes_and_the_value_stays(string weight, string expected) =>
        Assert.Contains($"float Weight(Term term) =>\n        {expected};\n", Tidy.Of(WithWeight(weight)));

    [Fact]
    public void Indentation_and_blank_lines_are_put_right()
    {
        var ragged = Bm25
            .Replace(Scoring, "  " + Scoring.Trim() + "  \n\n")
            .Replace("\n        foreach", "\nforeach")
            .Replace(Fields, $"\t{Fields.Trim()}\n\n\n");

        Assert.Equal(Bm25, Tidy.Of(ragged));
    }

    [Fact]
    public void Long_lines_are_wrapped()
    {
        var tidy = Tidy.Of(WithWeight(string.Join(" * ", Enumerable.Repeat("MathF.Log(1 + term.Df + K1)", 12))));

        Assert.All(tidy.Split('\n'), line => Assert.InRange(line.Length, 0, 120));
        Assert.Equal(12, tidy.Split("MathF.Log(1 + term.Df + K1)").Length - 1);
    }

    [Fact]
    public void Code_outside_the_evolve_block_or_with_errors_is_left_alone()
    {
        var outside = Bm25.Replace("END\n", "END\n  const float Spare=(2f);\n");
        var broken = WithWeight("((Missing))");

        Assert.Equal(outside, Tidy.Of(outside));
        Assert.Equal(broken, Tidy.Of(broken));
    }

    [Theory]
    [InlineData("bm25-star", "Match(micro, MicroWeight * Gate(query));", "", "micro Trigrams GateIdf Sub-word")]
    [InlineData("bm25-star", "(1 + Specificity * specific[doc] / total)", "1f", "Specificity specific Pmi lift")]
    [InlineData("ql-star", "prior[doc]", "0f", "LengthPrior prior")]
    public async Task All_that_served_a_removed_part_goes_and_no_score_changes(
        string ranker, string part, string replacement, string gone)
    {
        await using var bench = await Bench.OnAsync("cranfield");
        var code = Bench.BuiltIn(ranker).Replace(part, replacement);

        var tidy = Tidy.Of(code);

        Assert.All(gone.Split(), word => Assert.DoesNotContain(word, tidy));
        Assert.Equal(await bench.HitsAsync(code), await bench.HitsAsync(tidy));
    }

    static string WithWeight(string weight) =>
        Bm25.Replace("term.Count * MathF.Log(1 + (words.DocumentCount - term.Df + 0.5f) / (term.Df + 0.5f))", weight);
}

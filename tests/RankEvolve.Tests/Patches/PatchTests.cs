using RankEvolve.Evaluation;
using RankEvolve.Evolution.Patches;

namespace RankEvolve.Tests.Patches;

public class PatchTests
{
    const string Parent = """
        public sealed class Mine : Ranker
        {
            // EVOLVE-BLOCK-START
            const float K1 = 0.9f;
            const float B = 0.4f;

            float Weight(float df)
            {
                return 1 / df;
            }
            // EVOLVE-BLOCK-END
            const int Fixed = 1;
            // EVOLVE-BLOCK-START
            float Other(float df)
            {
                return 1 / df;
            }
            // EVOLVE-BLOCK-END
        }

        """;

    static readonly string Raised = Parent.Replace("0.9f", "1.2f");
    static readonly string Raise = Block("    const float K1 = 0.9f;", "    const float K1 = 1.2f;");

    static string Block(string search, string replace) =>
        $"<<<<<<< SEARCH\n{search}\n=======\n{replace}\n>>>>>>> REPLACE\n";

    static string Refusal(string reply) => Assert.Throws<PatchException>(() => Patch.Apply(reply, Parent)).Message;

    [Fact]
    public void Prose_fences_and_carriage_returns_around_a_block_are_ignored()
    {
        var reply = $"Title\n=======\nIdea: more.\n```diff\n{Raise}```\nDone.".ReplaceLineEndings("\r\n");
        Assert.Equal(Raised, Patch.Apply(reply, Parent));
    }

    [Fact]
    public void A_child_keeps_its_parents_line_endings() =>
        Assert.Equal(Raised.ReplaceLineEndings("\r\n"), Patch.Apply(Raise, Parent.ReplaceLineEndings("\r\n")));

    [Theory]
    [InlineData("const float K1 = 0.9f;", "const float K1 = 1.2f;")]
    [InlineData("\tconst float K1=0.9f;  ", "\tconst float K1 = 1.2f;")]
    [InlineData("  const float K1 =\n     0.9f;", "  const float K1 = 1.2f;")]
    [InlineData("K1 = 0.9f", "K1 = 1.2f")]
    public void A_search_may_differ_in_white_space(string search, string replace) =>
        Assert.Equal(Raised, Patch.Apply(Block(search, replace), Parent));

    [Fact]
    public void A_search_does_not_match_part_of_a_number() =>
        Assert.Contains("not in the current program", Refusal(Block("K1 = 0", "K1 = 1")));

    [Fact]
    public void An_exact_match_wins_over_loose_ones() =>
        Assert.Equal("a;\nb;\n", Patch.Apply(Block("  a;", "b;"), "a;\n  a;\n"));

    [Fact]
    public void A_block_sees_the_blocks_before_it() => Assert.Equal(
        Parent.Replace("0.9f", "2f"), Patch.Apply(Raise + Block("K1 = 1.2f", "K1 = 2f"), Parent));

    [Fact]
    public void A_block_that_changes_nothing_is_passed_over() =>
        Assert.Equal(Raised, Patch.Apply(Block("    }", "    }") + Raise, Parent));

    [Fact]
    public void One_block_that_does_not_match_refuses_the_patch_and_shows_the_nearest_lines()
    {
        var message = Refusal(Raise + Block("    const float B = 0.75f;", ""));
        Assert.StartsWith("Block 2 of 2", message);
        Assert.Contains("from line 5, are:\n    const float B = 0.4f;", message);
    }

    [Theory]
    [InlineData("        return 1 / df;")]
    [InlineData("return 1/df;")]
    public void An_ambiguous_search_is_refused_with_its_places(string search) =>
        Assert.Contains("2 places, at lines 9, 16", Refusal(Block(search, "return 1;")));

    [Theory]
    [InlineData("<<<<<<< SEARCH\n=======\nint x;\n>>>>>>> REPLACE", "SEARCH is empty")]
    [InlineData("<<<<<<< SEARCH\nconst float B = 0.4f;\n=======\nconst fl", "Block 2 has no >>>>>>> REPLACE")]
    [InlineData("<<<<<<< SEARCH\nconst float B = 0.4f;\n>>>>>>> REPLACE", "Block 2 has 0 =======")]
    [InlineData("const float B = 0.4f;\n=======\n>>>>>>> REPLACE", "Block 2 has no <<<<<<< SEARCH")]
    public void A_malformed_block_refuses_the_sound_one_before_it(string block, string cause) =>
        Assert.Contains(cause, Refusal(Raise + block));

    [Theory]
    [InlineData("")]
    [InlineData("Try this:\n```csharp\nconst float K1 = 2;\n```")]
    public void A_reply_with_no_change_is_shown_the_form(string reply) =>
        Assert.Contains("<<<<<<< SEARCH", Refusal(reply));

    [Fact]
    public void A_change_outside_the_markers_is_refused() =>
        Assert.Contains("fixed text, at `const int Fixed = 1;`", Refusal(Block("Fixed = 1", "Fixed = 2")));

    [Fact]
    public void The_markers_cannot_be_removed_or_commented_out()
    {
        Assert.Contains("markers", Refusal(Block("// EVOLVE-BLOCK-END\nconst int Fixed = 1;", "const int Fixed = 1;")));
        Assert.Contains(
            "markers", Refusal(Block("B = 0.4f;", "B = 0.4f; /*") + Block("float Other", "*/ float Other")));
    }

    [Theory]
    [InlineData("Idea: more.\n```csharp\n{0}```\nThat is all.")]
    [InlineData("Idea: more.\n\n{0}\nThat is all.")]
    [InlineData("{0}")]
    public void A_whole_program_is_accepted(string form) =>
        Assert.Equal(Raised, Patch.Apply(form.Replace("{0}", Raised), Parent));

    [Fact]
    public void A_whole_program_is_held_to_the_markers() =>
        Assert.Contains("fixed text", Refusal(Raised.Replace("Mine", "Yours")));

    [Fact]
    public void The_editable_ranges_lie_between_the_markers_or_cover_a_file_without_any()
    {
        const string Marked = "a\n// EVOLVE-BLOCK-START\nb\n// EVOLVE-BLOCK-END\nc";
        Assert.Equal(["\nb\n"], EvolveBlocks.Of(Marked).Select(span => Marked[span.Start..span.End]));
        Assert.Equal([(0, 3)], EvolveBlocks.Of("a\nb").Select(span => (span.Start, span.End)));
        Assert.Contains("line 2", Assert.Throws<InputException>(() => EvolveBlocks.Of(Marked[..25])).Message);
    }

    [Fact]
    public void A_written_patch_applies_to_exactly_the_child()
    {
        string[] lines = ["a;", "  a;", "b;", "", " ", "}", "```", "=======", ">>>>>>> REPLACE", "<<<<<<< SEARCH"];
        var random = new Random(1);
        string Text() => string.Join('\n', random.GetItems(lines, random.Next(1, 12)));

        var pairs = Enumerable.Range(0, 5000).Select(_ => (Parent: Text(), Child: Text()));
        foreach (var (parent, child) in pairs.Where(pair => pair.Parent.Trim() != "" && pair.Child != ""))
            Assert.Equal(child, Patch.Apply(Patch.Write(parent, child), parent));
    }

    [Fact]
    public void A_written_patch_quotes_no_more_than_it_needs() => Assert.Equal(Raise, Patch.Write(Parent, Raised));

    [Theory]
    [InlineData("Some thought.\n**Idea:** damp `tf`. Twice.\n", "damp tf. Twice.")]
    [InlineData("## Idea\n\nDamp tf.", "Damp tf.")]
    [InlineData("# Plan\nRaise k1 to 1.2, e.g. for long texts. It helps.", "Raise k1 to 1.2, e.g. for long texts.")]
    [InlineData("<<<<<<< SEARCH\na\n=======\nb\n>>>>>>> REPLACE\n- Swap\u001b them.", "Swap them.")]
    [InlineData("```\nclass A {}\n```", "")]
    public void The_idea_is_the_labelled_line_or_the_first_sentence(string reply, string idea) =>
        Assert.Equal(idea, Patch.Idea(reply));

    [Fact]
    public void A_long_idea_is_cut_at_a_word() =>
        Assert.Matches("^(word ){31}word…$", Patch.Idea("Idea: " + string.Concat(Enumerable.Repeat("word ", 99))));
}

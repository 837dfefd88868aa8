using RankEvolve.Evaluation.Candidates;

namespace RankEvolve.Tests.Retrieval;

/// <summary>Rankers share a derived channel only if their mappings give the same tokens.</summary>
public class FunctionIdentityTests
{
    static readonly Document[] Documents = [new("a", "Planting planets"), new("b", "plants the PLAN")];

    static string mutable = "a";

    [Theory]
    [InlineData("const int Size = #;", "word => word[..Math.Min(word.Length, Size)]", "4", "6")]
    [InlineData("readonly int size = #;", "word => word[..Math.Min(word.Length, size)]", "4", "6")]
    [InlineData("static readonly int Size = #;", "word => word[..Math.Min(word.Length, Size)]", "4", "6")]
    [InlineData("readonly int[] sizes = [#];", "word => word[..Math.Min(word.Length, sizes[0])]", "4", "6")]
    [InlineData("readonly IReadOnlyList<int> sizes = [#, 9];", "w => w[..Math.Min(w.Length, sizes[0])]", "4", "6")]
    [InlineData("enum Cut { A = # } readonly Cut cut = Cut.A;", "w => w[..Math.Min(w.Length, (int)cut)]", "4", "6")]
    [InlineData("static string Cut(string word) => word[..Math.Min(word.Length, #)];", "Cut", "4", "6")]
    [InlineData("", "word => string.Concat(word.Where((letter, at) => at < #))", "4", "6")]
    [InlineData("", "word => word.ToLowerInvariant().TrimEnd(#)", "'s'", "'x'")]
    [InlineData("", "word => word.Replace(#, \"\")", "\"ting\"", "\"Pl\"")]
    [InlineData("", "word => word.#()", "ToLowerInvariant", "Trim")]
    [InlineData(
        "static readonly System.Text.RegularExpressions.Regex End = new(#);", "word => End.Replace(word, \"\")",
        "\"e?t?s$\"", "\"ing$\"")]
    public void A_changed_mapping_ranks_as_it_would_alone(string member, string mapping, string before, string after)
    {
        var code = $$"""
            public sealed class Mine : Ranker
            {
                {{member}}
                readonly Channel channel;
                public Mine(Corpus corpus) => channel = corpus.Surface.Map({{mapping}});
                public override void Score(Query query, Scores scores)
                {
                    foreach (var term in channel.Terms(query))
                        scores.Add(term, term.Text.Length);
                }
            }
            """.Insert(0, "using RankEvolve;\n");
        var shared = SearchIndex.Build(Documents);

        var first = Hits(shared, code.Replace("#", before));
        var second = Hits(shared, code.Replace("#", after));

        Assert.Equal(Hits(SearchIndex.Build(Documents), code.Replace("#", after)), second);
        Assert.NotEqual(first, second);
    }

    [Fact]
    public void A_captured_value_is_part_of_the_identity()
    {
        Func<string, string> Cutting(int size) => word => word[..size];

        Assert.NotNull(Identity(Cutting(3)));
        Assert.Equal(Identity(Cutting(3)), Identity(Cutting(3)));
        Assert.NotEqual(Identity(Cutting(3)), Identity(Cutting(4)));
    }

    [Fact]
    public void A_function_that_reads_or_changes_the_world_has_none()
    {
        var (calls, known) = (0, new HashSet<string>());
        mutable += "b";

        Assert.Null(Identity(word => word + mutable));
        Assert.Null(Identity(word => File.Exists(word) ? word : null));
        Assert.Null(Identity(word => known.Contains(word) ? word : null));
        Assert.Null(Identity(word => calls++ > 0 ? word : null));
        Assert.Null(Identity(word => word.GetHashCode() > 0 ? word : null));
    }

    static string Identity(Func<string, string> function) => FunctionIdentity.Of(function, _ => false);

    static List<Hit> Hits(SearchIndex index, string code)
    {
        var compiled = RankerCompiler.Compile(code);
        using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);
        return [.. index.Use(ranker.Create).Search("Planting plants plan")];
    }
}

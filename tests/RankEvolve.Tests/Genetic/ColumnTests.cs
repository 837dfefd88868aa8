using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Rewriting;

namespace RankEvolve.Tests.Genetic;

public sealed class ColumnTests
{
    static readonly SearchIndex Plain = SearchIndex.Build([new("a", "mug")]);

    static readonly SearchIndex Shop = SearchIndex.Build(
        [Product("a", "mug", "acme", 1), Product("b", "acme", "mug", 900), Product("c", "mug", "acme", double.NaN)]);

    [Fact]
    public void A_prior_orders_equal_matches_by_an_attribute_that_another_program_reads()
    {
        var donor = TargetSeed.For([], ["sales"]).Code;

        Assert.All(Enumerable.Range(0, 8), seed =>
        {
            var child = new Child(new RankerCode(RankerSource.Resolve("bm25").Code), [donor], new Random(seed));
            var idea = PriorInsertion.Insert(child);

            Assert.Equal(idea.Contains("high") ? "b c a" : "a c b", Search(Shop, child.Text));
            Assert.Equal("a", Search(Plain, child.Text));
        });
    }

    [Fact]
    public void A_field_that_impacts_over_fields_name_can_get_a_channel_of_its_own()
    {
        var parent = new RankerCode(RankerSource.Resolve("bm25f").Code
            .Replace("FirstWeight = 3f", "FirstWeight = 1f")
            .Replace("name == firstName", "name is \"brand\""));

        var child = Enumerable.Range(0, 40).Select(seed => new Child(parent, [], new Random(seed)))
            .First(one => ChannelDuplication.Duplicate(one).Contains("\"brand\""));

        Assert.Equal("c b a", Search(Shop, parent.Text));
        Assert.Equal("b c a", Search(Shop, child.Text));
        Assert.Equal("a", Search(Plain, child.Text));
    }

    static Document Product(string id, string name, string brand, double sales) => new(id, "")
    {
        Fields = new OrderedDictionary<string, string> { ["name"] = name, ["brand"] = brand },
        Attributes = new Dictionary<string, double> { ["sales"] = sales },
    };

    static string Search(SearchIndex index, string code)
    {
        var compiled = RankerCompiler.Compile(code);
        using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);
        return string.Join(' ', index.Use(ranker.Create).Search("mug").Select(hit => hit.Id));
    }
}

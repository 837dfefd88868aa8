using RankEvolve.Evaluation.Candidates;
using RankEvolve.Evolution.Genetic;
using RankEvolve.Evolution.Patches;
using RankEvolve.Evolution.Rewriting;
using RankEvolve.Tests.Retrieval;

namespace RankEvolve.Tests.Genetic;

public sealed class GraftingTests
{
    static readonly PartLibrary Library = new(["name", "brand \"x\""], ["sales"]);

    static readonly SearchIndex Shop = SearchIndex.Build(
        [Product("a", "mug", "acme", 1), Product("b", "acme", "mug", 900), Product("c", "mug", "acme", double.NaN)]);

    [Fact]
    public void All_parts_of_rankevolve_2_in_any_order_make_a_ranker_that_scores_as_it_does()
    {
        var donor = PartLibrary.Plain.ForText(target: null)[0];
        var parts = Grafting.PartsOf(donor);
        var host = donor.With(parts.Skip(1).Select(donor.Delete));
        var data = new RandomCorpus(21, 500);

        host = Tidy.Of(host);
        Assert.DoesNotContain("Keywords(", host);
        foreach (var part in (int[])[6, 3, 1, 5, 4, 2])
            host = Graft(host, donor, part);

        Assert.All(data.Queries, query => Assert.Equal(
            Search(data.Index, donor.Text, query).Take(5), Search(data.Index, host, query).Take(5)));
        Assert.Contains("little of their gain.\n    void FillTail", host);
    }

    [Theory]
    [InlineData("bm25", false)]
    [InlineData("rankevolve-2", false)]
    [InlineData("bm25-opensearch", true)]
    public void Every_part_fits_a_built_in_start(string name, bool ships)
    {
        var start = RankerSource.Resolve(name).Code;
        var child = new Child(new RankerCode(start), [], new Random(0));
        RankerCode[] donors = [.. PartLibrary.Plain.ForText(SeedLimits.TargetOf(start)), .. Library.ForColumns(ships)];

        var grafted = donors.SelectMany(donor => Grafting.PartsOf(donor).Index()
            .Where(part => Imports.Needs(child, donor, part.Item).Any())
            .Select(part => Graft(start, donor, part.Index))).ToList();

        Assert.InRange(grafted.Count, 7, 30);
        Assert.All(grafted, code => Assert.Equal(3, Search(Shop, code, "mug").Length));
        Assert.Equal(ships ? 1 : 0, grafted.Count(code => SeedLimits.Violation(start, code) is not null));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_prior_orders_equal_matches_by_its_attribute(int scale)
    {
        var bm25 = RankerSource.Resolve("bm25").Code;

        Assert.Equal(["b", "c", "a"], Search(Shop, Graft(bm25, Library.Priors[0], scale), "mug"));
        Assert.Equal(["a", "c", "b"], Search(Shop, Graft(bm25, Library.Priors[0], scale, sign: -1), "mug"));
    }

    [Fact]
    public void A_fields_weight_favours_matches_in_it()
    {
        var brand = Library.ForColumns(ships: false).Single(donor => donor.Text.Contains("BrandXFieldWeight"));

        Assert.Equal(["b", "c", "a"], Search(Shop, Graft(RankerSource.Resolve("bm25").Code, brand, 0), "mug"));
    }

    [Fact]
    public void A_swap_leaves_nothing_of_the_part_that_it_replaces()
    {
        var start = new RankerCode(RankerSource.Resolve("rankevolve-2").Code);

        var child = Enumerable.Range(0, 60).Select(seed => new Child(start, [], new Random(seed)))
            .First(one => Grafting.Swap(one)?.Contains("names.Terms(query)) ") == true);

        Assert.DoesNotContain("NameWeight", Tidy.Of(child.Text));
        Assert.Equal(7, Grafting.PartsOf(new RankerCode(Tidy.Of(child.Text))).Count);
    }

    [Fact]
    public void An_idea_quotes_a_long_formula_from_where_it_changes()
    {
        const string Shared = "aLongName * anotherLongName * yetAnotherLongName * oneMoreName";
        var formula = Microsoft.CodeAnalysis.CSharp.SyntaxFactory.ParseExpression($"{Shared} * last");

        Assert.Equal(
            ("…gName * oneMoreName * last", "…gName * oneMoreName + last"),
            Sites.QuoteChange(formula, $"{Shared} + last"));
    }

    static string Graft(string host, RankerCode donor, int part, int sign = 1)
    {
        var child = new Child(new RankerCode(host), [], new Random(0));
        Assert.True(Grafting.Insert(child, donor, Grafting.PartsOf(donor)[part], constant => sign * constant.Value));
        return Tidy.Of(child.Text);
    }

    static Document Product(string id, string name, string brand, double sales) => new(id, "")
    {
        Fields = new OrderedDictionary<string, string> { ["name"] = name, ["brand \"x\""] = brand },
        Attributes = new Dictionary<string, double> { ["sales"] = sales },
    };

    static string[] Search(SearchIndex index, string code, string query)
    {
        var compiled = RankerCompiler.Compile(code);
        using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);
        return [.. index.Use(ranker.Create).Search(query).Select(hit => hit.Id)];
    }
}

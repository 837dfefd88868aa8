using RankEvolve.Evaluation.Candidates;
using RankEvolve.Tests.Retrieval;
using RankEvolve.Tests.Vectors;

namespace RankEvolve.Tests.Rankers;

/// <summary>What every file in rankers/ must do.</summary>
public class ContractTests
{
    public static TheoryData<string> Names => [.. RankerSource.BuiltInNames.Except(["dense"])];

    public static TheoryData<string> VectorReaders =>
        [.. RankerSource.BuiltInNames.Where(name => RankerInputs.ReadsVectors(RankerSource.Resolve(name).Code))];

    [Theory]
    [MemberData(nameof(VectorReaders))]
    public void A_ranker_that_reads_vectors_copes_with_few_and_finds_a_document_by_them_alone(string name)
    {
        var compiled = RankerCompiler.Compile(RankerSource.Resolve(name).Code);
        using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);
        using var folder = new TempFolder();

        Assert.Empty(SearchIndex.Build([]).Use(ranker.Create).Search("cat"));
        foreach (var count in (int[])[1, 2, 200])
        {
            var (words, rows) = (Samples.Index(count), Samples.Clustered(count, 32));
            using var vectors = VectorIndex.Build(folder[$"{count}"], words, Samples.WithIds(rows));
            var searcher = words.With(vectors).Use(ranker.Create);

            Assert.Equal("0", searcher.SearchWith(new SearchQuery("zzz") { Vector = rows[0] }, top: 1)[0].Id);
            Assert.Empty(searcher.Search("zzz"));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_ranker_copes_with_any_corpus_and_any_query(string name)
    {
        var compiled = RankerCompiler.Compile(RankerSource.Resolve(name).Code);
        using var ranker = new LoadedRanker(compiled.Assembly, compiled.Symbols);
        var data = new RandomCorpus(8, 400);
        var searcher = data.Index.Use(ranker.Create);
        var huge = string.Join(' ', Enumerable.Range(0, 5000).Select(i => $"w{i}x"));

        Assert.Empty(SearchIndex.Build([]).Use(ranker.Create).Search("cat"));
        Assert.Empty(SearchIndex.Build([new("a", ""), new("b", " ")]).Use(ranker.Create).Search("cat"));
        Assert.Equal(
            "a", Assert.Single(SearchIndex.Build([new("a", "cat")]).Use(ranker.Create).Search("the cat", 100)).Id);
        Assert.Equal(
            name == "rankevolve-2-opensearch" ? 1 : 0, // Its 3-grams are of the text as written, stop words too.
            SearchIndex.Build([new("a", "the cat")]).Use(ranker.Create).Search("the of").Count);
        Assert.Empty(searcher.Search(""));
        Assert.Empty(searcher.Search("zzz"));
        Assert.Equal(100, searcher.Search(huge, 100).Count);

        var fresh = data.Index.Use(ranker.Create);
        Assert.Equal(data.Queries.Select(q => searcher.Search(q)), data.Queries.Reverse()
            .Select(q => fresh.Search(q)).Reverse());
    }

    [Theory]
    [InlineData("bm25-star", 120)]
    [InlineData("ql-star", 120)]
    [InlineData("rankevolve-1", 150)]
    [InlineData("rankevolve-2", 140)]
    public void An_evolved_ranker_is_short(string name, int mostLines)
    {
        var lines = RankerSource.Resolve(name).Code.TrimEnd().Split('\n');

        Assert.InRange(lines.Length, 1, mostLines);
        Assert.All(lines, line => Assert.InRange(line.Length, 0, 120));
    }
}

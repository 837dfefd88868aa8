using System.Globalization;

namespace RankEvolve.Tests.Rankers;

/// <summary>The figures in expected.tsv come from an independent implementation in double precision.</summary>
public class ExpectedFigureTests
{
    [Theory]
    [InlineData("standard", 60)]
    [InlineData("paper", 33)]
    public async Task Every_reference_ranker_scores_what_it_should(string protocol, int count)
    {
        var rows =
            File.ReadLines(Path.Combine(TestData.Repository, "tests", "RankEvolve.Tests", "Rankers", "expected.tsv"))
            .Select(line => line.Split('\t')).Where(row => row[1] == protocol).ToList();
        var datasets = string.Join(',', rows.Select(row => TestData.At(row[0])).Distinct());

        var run = await Tool.RunAsync(
            ["evaluate", .. rows.Select(row => row[2])
                .Distinct(), "--datasets", datasets, "--protocol", protocol, "--json"]);

        var results = run.Json["results"].AsArray();
        Assert.Equal(count, rows.Count);
        Assert.All(rows, row =>
        {
            var result = results.Single(r => (string)r["dataset"] == row[0] && (string)r["ranker"] == row[2]);
            var tolerance = row[2] == "bm25-rm3" ? 0.003 : 0.001;
            Assert.Equal(double.Parse(row[3], CultureInfo.InvariantCulture), (double)result["ndcg@10"], tolerance);
            Assert.Equal(double.Parse(row[4], CultureInfo.InvariantCulture), (double)result["recall@100"], tolerance);
        });
    }
}

using System.Text;
using RankEvolve.Benchmarks;
using RankEvolve.Evaluation;

namespace RankEvolve.Tests.Formats;

public sealed class DamagedInputTests
{
    const int Rounds = 40;

    static readonly TimeSpan Hang = TimeSpan.FromMinutes(5);

    public static TheoryData<string> Folders => InputTests.Folders;

    [Theory]
    [MemberData(nameof(Folders))]
    public async Task A_damaged_dataset_is_read_or_refused_with_its_place(string name)
    {
        var targets = FuzzTarget.OfDataset(Path.Combine(InputCases.Root, name, "data")).ToList();
        var random = new Random(3);
        for (var round = 0; round < Rounds; round++)
        {
            var target = targets[round % targets.Count];
            var bytes = target.Damaged(target.Sample, random);

            var error = await Task.Run(() => Record.Exception(() => target.Read(bytes))).WaitAsync(Hang);

            Assert.True(
                error is null || (error is InputException && error.Message.Contains("data")),
                $"{error}\n{target.Name}:\n{Encoding.UTF8.GetString(bytes)}");
        }
    }

    [Fact]
    public async Task A_damaged_index_run_array_or_configuration_is_read_or_refused()
    {
        using var scratch = new TempFolder();
        var fixtures = Path.Combine(TestData.Repository, "tests", "RankEvolve.Tests", "Compatibility");
        var random = new Random(3);
        foreach (var target in FuzzTarget.OfOtherFiles(fixtures, scratch.Path))
        {
            target.Read(target.Sample);
            for (var round = 0; round < Rounds; round++)
            {
                var bytes = target.Damaged(target.Sample, random);

                var fault = await Task.Run(() => target.FaultOn(bytes)).WaitAsync(Hang);

                Assert.True(fault is null, $"{target.Name}, round {round}: {fault}");
            }
        }
    }
}

using System.IO.Compression;
using System.Text;
using CsCheck;
using RankEvolve.Evaluation;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;

namespace RankEvolve.Tests.Formats;

public sealed class DamagedInputTests
{
    const int Rounds = 40;

    static readonly TimeSpan Hang = TimeSpan.FromMinutes(5);

    static readonly string[] Pieces =
        ["\"", "{", "}", "[", "]", "[]", "{}", "null", ",", ":", "\n", "\t", "<", "</a>", "&", "\0", ".", "-1", "1e99"];

    public static TheoryData<string> Folders => InputTests.Folders;

    [Theory]
    [MemberData(nameof(Folders))]
    public async Task A_damaged_dataset_is_read_or_refused_with_its_place(string name)
    {
        var files = InputFile.Under(Path.Combine(InputCases.Root, name, "data"));
        var random = new PCG(3, 42);
        for (var round = 0; round < Rounds; round++)
        {
            var victim = files[round % files.Count];
            var bytes = Damaged(victim, random);
            var damaged = victim with { Length = bytes.Length, OpenStored = () => new MemoryStream(bytes) };

            var error = await Task.Run(() => Record.Exception(() => Read([.. files.Except([victim]), damaged])))
                .WaitAsync(Hang);

            Assert.True(
                error is null || (error is InputException && error.Message.Contains("data")),
                $"{error}\n{victim.Name}:\n{Encoding.UTF8.GetString(bytes)}");
        }
    }

    static void Read(List<InputFile> files)
    {
        var reader = new CollectionReader(new DatasetSpec { StripHtml = true }, "test", _ => { });
        var folder = new CollectionFolder("data", files);
        _ = folder.Whole("test") is null ? folder.Documents(true, new(), _ => { }).Read().Count() : 0;
        foreach (var part in reader.Read("data", folder))
            _ = (part.Corpus.Read().Count(), part.Corpus.Plan is { } plan ? ColumnAdvice.Of(plan) : null);
    }

    static byte[] Damaged(InputFile file, PCG random)
    {
        if (file.Extension != ".xlsx" || random.Next(4) == 0)
            return Damaged(File.ReadAllBytes(file.Name), random);

        // A checksum would catch nearly all damage to a workbook's bytes, so its parts are damaged instead.
        using var zip = ZipFile.OpenRead(file.Name);
        var victim = zip.Entries[(int)random.Next((uint)zip.Entries.Count)];
        return Packing.Zip([.. zip.Entries.Select(entry =>
        {
            using var part = new BinaryReader(entry.Open());
            var bytes = part.ReadBytes((int)entry.Length);
            return (entry.FullName, entry == victim ? Damaged(bytes, random) : bytes);
        })]);
    }

    static byte[] Damaged(byte[] bytes, PCG random)
    {
        for (var edits = 1 + random.Next(3); edits > 0 && bytes.Length > 0; edits--)
        {
            var from = (int)random.Next((uint)bytes.Length);
            var to = Math.Min(bytes.Length, from + 1 + (int)random.Next(30));
            var piece = Encoding.UTF8.GetBytes(Pieces[random.Next((uint)Pieces.Length)]);
            bytes = random.Next(8) switch
            {
                0 => bytes[..from],
                1 => [.. bytes[..from], .. bytes[to..]],
                2 => [.. bytes[..to], .. bytes[from..]],
                3 => [.. bytes[..from], .. piece, .. bytes[from..]],
                4 => [.. bytes[..from], .. piece, .. bytes[to..]],
                _ => [.. bytes[..from], (byte)random.Next(256), .. bytes[(from + 1)..]],
            };
        }
        return bytes;
    }
}

using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using Parquet.Serialization;

namespace RankEvolve.Tests.Formats;

/// <summary>Makes real archives and Parquet files.</summary>
static class Packing
{
    public static byte[] Gzip(string text) => Gzip(Encoding.UTF8.GetBytes(text));

    public static byte[] Gzip(byte[] bytes) => Written(stream =>
    {
        using var gzip = new GZipStream(stream, CompressionLevel.Optimal);
        gzip.Write(bytes);
    });

    public static byte[] Zip(params (string Name, string Text)[] files) =>
        Zip([.. files.Select(file => (file.Name, Encoding.UTF8.GetBytes(file.Text)))]);

    public static byte[] Zip(params (string Name, byte[] Bytes)[] files) => Written(stream =>
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Create);
        foreach (var (name, bytes) in files)
        {
            using var entry = zip.CreateEntry(name).Open();
            entry.Write(bytes);
        }
    });

    public static byte[] TarGz(params (string Name, string Text)[] files) => Gzip(Written(stream =>
    {
        using var tar = new TarWriter(stream);
        foreach (var (name, text) in files)
        {
            var data = new MemoryStream(Encoding.UTF8.GetBytes(text));
            tar.WriteEntry(new GnuTarEntry(TarEntryType.RegularFile, name) { DataStream = data });
        }
    }));

    public static byte[] Parquet<T>(IEnumerable<T> rows, int rowGroupSize = 1000) => Written(stream =>
        ParquetSerializer.SerializeAsync(rows, stream, new() { RowGroupSize = rowGroupSize }).GetAwaiter().GetResult());

    static byte[] Written(Action<Stream> write)
    {
        var stream = new MemoryStream();
        write(stream);
        return stream.ToArray();
    }
}

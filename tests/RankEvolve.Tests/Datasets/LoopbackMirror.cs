using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace RankEvolve.Tests.Datasets;

/// <summary>Serves one file over HTTP at every path, and can drop a connection part-way.</summary>
sealed class LoopbackMirror : IDisposable
{
    readonly TcpListener listener = new(IPAddress.Loopback, 0);
    readonly byte[] content;

    public LoopbackMirror(byte[] content)
    {
        this.content = content;
        listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public string Url => $"http://{listener.LocalEndpoint}";

    /// <summary>The most bytes of the file that one response carries.</summary>
    public int CutAfter { get; set; } = int.MaxValue;

    public bool IgnoresRanges { get; set; }

    public ConcurrentQueue<(string Target, int From)> Requests { get; } = [];

    public void Dispose() => listener.Dispose();

    async Task ServeAsync()
    {
        while (true)
        {
            using var client = await listener.AcceptTcpClientAsync();
            var stream = client.GetStream();
            using var reader = new StreamReader(stream);
            var (target, from) = ((await reader.ReadLineAsync()).Split(' ')[1], 0);
            var namesVersion = false;
            while (await reader.ReadLineAsync() is { Length: > 0 } header)
            {
                namesVersion |= header == "X-Ms-Version: 2019-12-12";
                if (header.Split('=', '-') is ["Range: bytes", var start, ""] && !IgnoresRanges)
                    from = int.Parse(start, null);
            }

            // As MS MARCO's host does.
            from = namesVersion ? from : 0;
            Requests.Enqueue((target, from));
            var rest = content.AsMemory(Math.Min(from, content.Length));
            var status = from == 0 ? "200 OK" : rest.IsEmpty ? "416 Range Not Satisfiable" : "206 Partial Content";
            var head = $"HTTP/1.1 {status}\r\nContent-Length: {rest.Length}\r\nConnection: close\r\n\r\n";
            await stream.WriteAsync(Encoding.ASCII.GetBytes(head));
            await stream.WriteAsync(rest[..Math.Min(rest.Length, CutAfter)]);
        }
    }
}

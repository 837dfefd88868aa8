using System.Net;
using System.Net.Http.Headers;

namespace RankEvolve.Data.Catalog;

/// <summary>
/// How far a download is. The last report of a file has <paramref name="Done"/> set, even if it failed.
/// </summary>
readonly record struct DownloadProgress(string File, long Received, long? Total, bool Done = false);

/// <summary>
/// Fetches published files once. A file has its own name only when it is whole and its checksum is right.
/// </summary>
/// <param name="folder">Where files are kept.</param>
/// <param name="mirror">A URL or folder to use instead of the publishers' hosts.</param>
/// <param name="progress">Told of each block received.</param>
sealed class Downloader(string folder, string? mirror, IProgress<DownloadProgress>? progress = null)
{
    const int AttemptsWithoutProgress = 3;

    static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static Downloader ForUser(IProgress<DownloadProgress>? progress) => new(
        Path.Combine(Home.Folder, "downloads"),
        Environment.GetEnvironmentVariable("RANKEVOLVE_MIRROR") is { Length: > 0 } mirror ? mirror : null,
        progress);

    public string PathOf(RemoteFile file) => Path.GetFullPath(Path.Combine(folder, file.RelativePath));

    public async Task<string> FetchAsync(RemoteFile file, CancellationToken cancellation)
    {
        var path = PathOf(file);
        using var turn = File.Exists(path) ? null : await FileLock.AcquireAsync(path, cancellation);
        if (File.Exists(path))
        {
            return file.ChecksumOf(path) == file.Checksum
                ? path
                : throw new InputException($"{path} is not the published file, whose {file.Algorithm} is "
                    + $"{file.Checksum}. Delete it to have it downloaded.");
        }

        var (source, partial) = (SourceOf(file), path + ".part");
        var leftOver = File.Exists(partial);
        while (true)
        {
            await ReceiveAsync(file, source, partial, cancellation);
            var checksum = file.ChecksumOf(partial);
            if (checksum == file.Checksum)
                break;
            File.Delete(partial);

            // What an earlier run left may be the wrong part, so that gets one fresh start.
            if (!leftOver)
            {
                throw Failure(
                    file, source, $"its {file.Algorithm} is {checksum}, not {file.Checksum}, so it was discarded");
            }
            leftOver = false;
        }
        File.Move(partial, path);
        return path;
    }

    Uri SourceOf(RemoteFile file)
    {
        if (mirror is null)
            return file.Url;
        if (!mirror.Contains("://", StringComparison.Ordinal))
            return new UriBuilder("file", "") { Path = Path.GetFullPath(Path.Combine(mirror, file.RelativePath)) }.Uri;
        return Uri.TryCreate($"{mirror.TrimEnd('/')}/{file.RelativePath}", UriKind.Absolute, out var url)
            && url.Scheme is "http" or "https" or "file"
            ? url
            : throw new InputException("RANKEVOLVE_MIRROR is not valid. Set it to an http or https URL, or a folder.");
    }

    async Task ReceiveAsync(RemoteFile file, Uri source, string partial, CancellationToken cancellation)
    {
        if (source.IsFile)
        {
            if (!File.Exists(source.LocalPath))
                throw Failure(file, source, "the mirror has no such file");
            File.Copy(source.LocalPath, partial, overwrite: true);
            return;
        }

        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = !source.IsLoopback });
        var (failures, furthest) = (0, Length(partial));
        try
        {
            while (await TryReceiveAsync(client, file, source, partial, cancellation) is { } error)
            {
                failures = Length(partial) > furthest ? 0 : failures + 1;
                furthest = Math.Max(furthest, Length(partial));
                if (failures == AttemptsWithoutProgress || IsRefusal(error))
                    throw Failure(file, source, error is OperationCanceledException ? "no answer" : error.Message);
                await Task.Delay(250 * failures, cancellation);
            }
        }
        finally
        {
            progress?.Report(new DownloadProgress(file.RelativePath, Length(partial), null, Done: true));
        }

        static bool IsRefusal(Exception error) => error is HttpRequestException
        {
            StatusCode: < HttpStatusCode.InternalServerError and not HttpStatusCode.TooManyRequests,
        };
    }

    /// <summary>Continues the partial file. Returns what stopped it short, if anything did.</summary>
    async Task<Exception?> TryReceiveAsync(
        HttpClient client, RemoteFile file, Uri source, string partial, CancellationToken cancellation)
    {
        using var stall = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var request = new HttpRequestMessage(HttpMethod.Get, source);
        request.Headers.UserAgent.ParseAdd("rankevolve");

        // Azure's storage, which serves MS MARCO, ignores an open-ended range unless a version of its API is named.
        request.Headers.Add("X-Ms-Version", "2019-12-12");
        if (Length(partial) > 0)
            request.Headers.Range = new RangeHeaderValue(Length(partial), null);
        try
        {
            stall.CancelAfter(Patience);
            using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stall.Token);
            if (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable && Length(partial) > 0)
                return null;

            var resumed = response.EnsureSuccessStatusCode().StatusCode == HttpStatusCode.PartialContent;
            await using var body = await response.Content.ReadAsStreamAsync(stall.Token);
            await using var output = File.Open(partial, resumed ? FileMode.Append : FileMode.Create);
            var total = output.Length + response.Content.Headers.ContentLength;
            var block = new byte[1 << 17];
            for (int read; (read = await body.ReadAsync(block, stall.Token)) > 0; stall.CancelAfter(Patience))
            {
                await output.WriteAsync(block.AsMemory(0, read), cancellation);
                progress?.Report(new DownloadProgress(file.RelativePath, output.Position, total));
            }
            return null;
        }
        catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            return error;
        }
    }

    static long Length(string path) => File.Exists(path) ? new FileInfo(path).Length : 0;

    // The address is shown without any password that it holds.
    IOException Failure(RemoteFile file, Uri source, string cause) => new(
        $"Could not download {source.Scheme}://{source.Authority}{source.AbsolutePath}: "
        + $"{cause.TrimEnd('.')}. Try again, set RANKEVOLVE_MIRROR, or fetch {file.Url} yourself and save it as "
        + $"{PathOf(file)}.");
}

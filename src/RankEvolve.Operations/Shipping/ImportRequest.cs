using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using RankEvolve.Data;
using RankEvolve.Data.Datasets;
using RankEvolve.Data.Formats;
using RankEvolve.Evaluation;
using RankEvolve.Operations.Requests;
using RankEvolve.Targets;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Operations.Shipping;

/// <summary>Makes a dataset of a live index, the user's request and their judgments.</summary>
/// <param name="Url">The server's address, and then the index or alias.</param>
/// <param name="Request">The file of the search's body.</param>
/// <param name="Judgments">Their file.</param>
/// <param name="Queries">The file of the queries' words, if the judgments have only ids.</param>
/// <param name="Folder">Where it all goes.</param>
/// <param name="Setup">May say how the judgments are read, and name the fields, attributes and language.</param>
sealed record ImportRequest(string Url, string Request, string Judgments, string? Queries, string Folder, Setup Setup)
{
    // A new ranking can lift a hit from far down, so lists are deep while their sum stays quick to read.
    const int HitsInAll = 2_000_000, ShallowestList = 1000;

    public async Task<ImportResult> RunAsync(Caller caller, CancellationToken cancellation)
    {
        if (File.Exists(Folder) || Directory.Exists(Folder) && Directory.EnumerateFileSystemEntries(Folder).Any())
            throw new InputException($"{Folder} is in use, and runs may depend on it. Give --out a new folder.");
        var (address, name) = Address();
        var request = SiteRequest.Read(Request, caller.Warn);
        var asked = Asked(caller.Warn);
        using var server = new OpenSearchServer(address, Environment.GetEnvironmentVariable) { Note = caller.Note };
        var live = new ServerIndex(server, name);
        var described = await DescribeAsync(live, request, cancellation);
        var index = SiteIndex.Of(name, described);
        index.Require(asked.Fields, asked.Attributes);
        if (index.Body.At("mappings", "_source").Members().Any(rule => rule.Key is "includes" or "excludes"))
            caller.Warn($"{name} leaves fields out of _source, so _reindex would lose them. Load a new index anew.");

        using var folder = new ImportFolder(Folder);
        var texts = asked.Fields is [] ? index.SourcesOf(index.Searched(request)) : asked.Fields;
        var (columns, export) = (new SiteColumns(index, texts), new SiteExport(live, index.Window, caller.Warn));
        var documents = await WithProgressAsync(
            "Reading", name, progress => export.DocumentsAsync(folder.Draft, columns, progress, cancellation));
        if (!columns.Texts.Any())
            throw new InputException($"None of the {documents:N0} documents of {name} has text. Name it in --fields.");

        var (dataset, queries) = folder.Join(asked with { Fields = [.. columns.Texts] }, caller.Warn);
        var idField = dataset.Documents!.Columns["id"];
        export = new SiteExport(live with { IdField = idField }, index.Window, caller.Warn);
        var depth = Math.Min(Math.Clamp(HitsInAll / queries.Count, ShallowestList, ServerIndex.Window), index.Window);
        var hits = await RecordAsync(Production.Signal, request.Request, queries);
        if (hits.Values.Sum() == 0)
            throw new InputException($"{Request} finds nothing in {name} for any of the judged queries.");

        var (scant, full) = (queries.FindAll(IsScant), queries.FindAll(query => !IsScant(query)));
        var canWiden = true;
        if (scant.Count > 0 && WiderQuery.Of(request, index) is { } wider)
        {
            canWiden = (await RecordAsync(Production.WiderSignal, wider, scant)).Values.Sum() > 0;
            File.AppendAllLines(folder.RunPath(Production.WiderSignal), full.Select(query => RunFile.NoHits(query.Id)));
        }

        var behind = described.ToDictionary(one => one.Key, one => one.Value.At("aliases") as JsonObject ?? []);
        var site = new Site(folder.Draft, index, request, new(address, name, behind, idField, canWiden));
        var settings = new ImportedSettings(site, columns, dataset with { Name = name });
        folder.Commit(site, settings);
        return new(
            Path.GetFullPath(Folder), documents, queries.Count, scant.Count, idField, settings.Dataset.Fields,
            settings.Dataset.Attributes, settings.Dataset.Language!, settings.Objective);

        bool IsScant(Topic query) => hits[query.Id] < request.PageSize;

        Task<Dictionary<string, int>> RecordAsync(string signal, RequestBody body, List<Topic> some) =>
            WithProgressAsync("Recording", signal, progress =>
                export.RunAsync(folder.RunPath(signal), body, some, depth, progress, cancellation));

        async Task<T> WithProgressAsync<T>(string doing, string what, Func<Action<double>, Task<T>> work)
        {
            var (clock, shown) = (Stopwatch.StartNew(), caller.Progress as IProgress<WorkProgress>);
            try
            {
                return await work(share => shown?.Report(new(doing, what, share, clock.Elapsed)));
            }
            finally
            {
                shown?.Report(new(doing, what, 1, clock.Elapsed));
            }
        }
    }

    /// <summary>Also tries the request, so that a mistake in it is not first found after all is read.</summary>
    async Task<JsonObject> DescribeAsync(ServerIndex live, SiteRequest request, CancellationToken cancellation)
    {
        try
        {
            var described = await live.Server.SendAsync(HttpMethod.Get, live.Path, null, cancellation);
            await live.SearchAsync(request.Request.For("example"), cancellation);
            return described;
        }
        catch (ServerException refusal) when (refusal.Status is HttpStatusCode.NotFound or HttpStatusCode.BadRequest)
        {
            throw new InputException($"{live.Name} cannot be searched with {Request}. {refusal.Message}", refusal);
        }
    }

    (string Server, string Index) Address()
    {
        var url = Url.TrimEnd('/');
        var slash = url.LastIndexOf('/');
        if (url.AsSpan(slash + 1).ContainsAny('*', ',', '?'))
            throw new InputException("Name one index or alias. For several indexes, give them an alias first.");
        return slash > url.IndexOf("//", StringComparison.Ordinal) + 1 && !url[(slash + 1)..].StartsWith('_')
            ? (url[..slash], Uri.UnescapeDataString(url[(slash + 1)..]))
            : throw new InputException("Name the server and the index, as in http://localhost:9200/products.");
    }

    /// <summary>What the user said, by flags or in the configuration that a refusal offered them.</summary>
    DatasetSpec Asked(Action<string> warn)
    {
        var configured = Setup.Settings(warn).Datasets is [var first, ..] ? first : Setup.Reading(new());
        return new DatasetSpec
        {
            Documents = configured.Documents,
            Judgments = Named(Judgments, configured.Judgments),
            Queries = Queries is null ? configured.Queries : Named(Queries, configured.Queries),
            Grades = configured.Grades,
            Fields = configured.Fields,
            Attributes = configured.Attributes,
            Language = Setup.Language is { } language ? Known(language) : configured.Language,
        };

        static FileSpec Named(string path, FileSpec? configured) => File.Exists(path)
            ? (configured ?? new() { Path = "" }) with { Path = path }
            : throw new InputException($"There is no file {path}.");

        static string Known(string language) =>
            new DatasetLoader(Protocol.Standard, language, 1, _ => { }).ChooseAnalyzer(new()).Name;
    }
}

sealed record ImportResult(
    string Out, long Documents, int Queries, int ShortQueries, string Id, IReadOnlyList<string> Fields,
    IReadOnlyList<string> Attributes, string Language, string Objective);

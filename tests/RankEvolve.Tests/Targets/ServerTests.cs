using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Http;
using RankEvolve.Evaluation;
using RankEvolve.Targets.OpenSearch;

namespace RankEvolve.Tests.Targets;

public sealed class ServerTests
{
    const string Version = """{"version": {"number": "3"}}""";

    [Theory]
    [InlineData(429)]
    [InlineData(503)]
    public async Task A_busy_server_is_asked_again(int status)
    {
        var calls = 0;
        await using var mock = await MockServer.StartAsync(context =>
            ++calls < 4 ? MockServer.RefuseAsync(context, status) : context.Response.WriteAsync(Version));
        using var server = Connect(mock);

        Assert.Equal("3", await server.VersionAsync(default));
    }

    [Fact]
    public async Task A_server_that_stays_busy_is_not_called_a_wrong_address()
    {
        await using var mock = await MockServer.StartAsync(context => MockServer.RefuseAsync(context, 429));
        using var server = Connect(mock);

        var fault = await Assert.ThrowsAsync<ServerException>(() => server.VersionAsync(default));

        Assert.Contains("busy", fault.Message);
        Assert.DoesNotContain("address", fault.Message);
    }

    [Fact]
    public async Task Only_the_documents_that_were_turned_away_are_sent_again()
    {
        var bulks = new List<string>();
        await using var mock = await MockServer.StartAsync(async context =>
        {
            if (context.Request.Path.Value.EndsWith("_bulk", StringComparison.Ordinal))
                bulks.Add(await new StreamReader(context.Request.Body).ReadToEndAsync());
            await context.Response.WriteAsync(bulks.Count != 1 ? "{}" : """
                {"items": [{"index": {"status": 201}}, {"index": {"status": 429, "error": {"reason": "full"}}}]}
                """);
        });
        using var server = Connect(mock);
        await using var trial = new TrialIndex(server, Assert.Fail);

        await trial.FillAsync([], [new("first", "{}"), new("second", "{}")], default);

        Assert.Equal([true, false], bulks.Select(bulk => bulk.Contains("first")));
        Assert.All(bulks, bulk => Assert.Contains("second", bulk));
    }

    [Fact]
    public async Task Hits_that_lack_a_shard_are_never_taken_for_all()
    {
        await using var mock = await MockServer.StartAsync(context => context.Response.WriteAsync("""
            {"_shards": {"failed": 1, "failures": [{"reason": {"reason": "node left"}}]}, "hits": {"hits": []}}
            """));
        using var server = Connect(mock);

        var fault = await Assert.ThrowsAsync<ServerException>(
            () => new ServerIndex(server, "shop").SearchAsync([], default));

        Assert.Contains("node left", fault.Message);
    }

    [Fact]
    public async Task A_header_of_the_users_choice_is_sent_and_a_bad_one_is_not_repeated()
    {
        await using var mock = await MockServer.StartAsync(context => context.Response.WriteAsync(Version));
        using var server = Connect(mock, ServerAccess.Header, "Authorization: ApiKey a:b==");

        await server.VersionAsync(default);

        Assert.Equal("ApiKey a:b==", mock.Requests.Single().Login);
        var refusal = Assert.Throws<InputException>(() => Connect(mock, ServerAccess.Header, "sesame"));
        Assert.DoesNotContain("sesame", refusal.Message);
    }

    [Fact]
    public async Task A_self_signed_certificate_is_trusted_only_when_it_is_named()
    {
        using var folder = new TempFolder();
        using X509Certificate2 own = SelfSigned(), other = SelfSigned();
        await using var mock = await MockServer.StartAsync(context => context.Response.WriteAsync(Version), own);
        using var unaware = Connect(mock);
        using var misled = Connect(mock, ServerAccess.Certificate, folder.Write("b.pem", other.ExportCertificatePem()));
        using var told = Connect(mock, ServerAccess.Certificate, folder.Write("a.pem", own.ExportCertificatePem()));

        var fault = await Assert.ThrowsAsync<ServerException>(() => unaware.VersionAsync(default));

        Assert.Contains(ServerAccess.Certificate, fault.Message);
        await Assert.ThrowsAsync<ServerException>(() => misled.VersionAsync(default));
        Assert.Equal("3", await told.VersionAsync(default));
    }

    static OpenSearchServer Connect(MockServer mock, string variable = null, string value = null) =>
        new(mock.Url, name => name == variable ? value : null) { FirstWait = TimeSpan.Zero };

    static X509Certificate2 SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
    }
}

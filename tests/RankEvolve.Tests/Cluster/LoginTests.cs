using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using NATS.NKeys;
using RankEvolve.Cluster;
using RankEvolve.Cluster.Server;
using RankEvolve.Evaluation;
using static RankEvolve.Tests.Cluster.Bench;

namespace RankEvolve.Tests.Cluster;

public sealed class LoginTests
{
    [Fact]
    public async Task Wrong_credentials_are_refused_and_never_printed()
    {
        using var server = await NatsServer.StartAsync("""authorization { user: ann, password: "right" }""");
        var url = $"nats://ann:hunter2@127.0.0.1:{server.Port}";

        var results = await Task.WhenAll(
            Tool.RunAsync("worker", "--cluster", url),
            Tool.RunAsync("evaluate", "bm25", "--datasets", TestData.At("cranfield"), "--cluster", url));

        Assert.All(results, result =>
        {
            Assert.Equal(1, result.Status);
            Assert.Contains($"error: The NATS server at {server.Url} refused the credentials.", result.Error);
            Assert.DoesNotContain("hunter2", result.Error + result.Output);
        });
    }

    [Fact]
    public async Task Jobs_run_over_TLS_with_a_trusted_server_a_client_certificate_and_a_password()
    {
        using var files = new TempFolder();
        MakeCertificates(files);
        await using var bench = await StartAsync($$"""
            authorization { user: ann, password: "right" }
            tls {
              cert_file: '{{files["cert.pem"]}}', key_file: '{{files["key.pem"]}}', ca_file: '{{files["ca.pem"]}}'
              verify: true, timeout: 20
            }
            """);
        (bench.Variables["NATS_USER"], bench.Variables["NATS_PASSWORD"]) = ("ann", "right");

        var untrusted = await Assert.ThrowsAsync<ClusterException>(() => bench.ConnectAsync());
        bench.Variables["NATS_CA"] = files["ca.pem"];
        var anonymous = await Assert.ThrowsAsync<ClusterException>(() => bench.ConnectAsync());
        (bench.Variables["NATS_CERT"], bench.Variables["NATS_KEY"]) = (files["cert.pem"], files["key.pem"]);
        await bench.AddWorkerAsync();
        await using var cluster = await bench.ConnectAsync();

        Assert.Contains("set NATS_CA", untrusted.Message);
        Assert.Contains("TLS and login settings", anonymous.Message);
        Assert.Equal(10, (await RankAsync(cluster, Bm25, [bench.Job("a")]))[0].Hits.Length);
    }

    [Fact]
    public async Task An_NKey_logs_in()
    {
        using var user = KeyPair.CreatePair(PrefixByte.User);
        await using var bench = await StartAsync($"authorization {{ users: [{{ nkey: {user.GetPublicKey()} }}] }}");

        var error = await Assert.ThrowsAsync<ClusterException>(() => bench.ConnectAsync());
        bench.Variables["NATS_NKEY"] = bench.Folder.Write("public.nk", user.GetPublicKey());
        await Assert.ThrowsAsync<InputException>(() => bench.ConnectAsync());
        bench.Variables["NATS_NKEY"] = bench.Folder.Write("user.nk", $"{user.GetSeed()}\r\n");

        Assert.Contains("refused the credentials", error.Message);
        Assert.Single((await bench.AddWorkerAsync()).With("Taking jobs"));
    }

    [Fact]
    public async Task A_server_without_JetStream_or_without_the_TLS_asked_for_is_refused()
    {
        using var server = await NatsServer.StartAsync(jetStream: false);

        Assert.Contains("has no JetStream. Start it as `nats-server -js`", await RefusalAsync(server.Url));
        Assert.Contains("does not support TLS", await RefusalAsync($"tls://127.0.0.1:{server.Port}"));

        static async Task<string> RefusalAsync(string url) => (await Assert.ThrowsAsync<ClusterException>(
            () => ServerLink.OpenAsync(new ServerAddress(url, _ => null), _ => { }, default))).Message;
    }

    [Theory]
    [InlineData("head", "nats://head:4222", null, null, null)]
    [InlineData(" TLS://[::1]:7/ ", "tls://[::1]:7", null, null, null)]
    [InlineData("nats://ann:p%40ss@head:7", "nats://head:7", "ann", "p@ss", null)]
    [InlineData("nats://ann:a/b#c,d:e@f@head", "nats://head:4222", "ann", "a/b#c,d:e@f", null)]
    [InlineData("s3cret@head", "nats://head:4222", null, null, "s3cret")]
    public void An_address_keeps_its_login_out_of_its_text(
        string url, string shown, string? user, string? password, string? token)
    {
        var address = new ServerAddress(url, _ => null);

        Assert.Equal((shown, shown), (address.ToString(), address.Options.Url));
        var login = address.Options.AuthOpts;
        Assert.Equal((user, password, token), (login.Username, login.Password, login.Token));
    }

    [Theory]
    [InlineData("")]
    [InlineData("http://ann:hunter2@head")]
    [InlineData("nats://ann:hunter2")]
    [InlineData("nats://ann:hunter2@one,nats://ann:hunter2@two")]
    public void A_mistyped_address_is_not_quoted(string url) => Assert.Equal(
        "--cluster takes one URL, such as nats://host:4222 or tls://host:4222.",
        Assert.Throws<InputException>(() => new ServerAddress(url, _ => null)).Message);

    static void MakeCertificates(TempFolder files)
    {
        var (from, to) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var root = new CertificateRequest("CN=Test authority", authorityKey, HashAlgorithmName.SHA256);
        root.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var authority = root.CreateSelfSigned(from, to);

        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        var leaf = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256);
        leaf.CertificateExtensions.Add(names.Build());
        using var certificate = leaf.Create(authority, from, to, [1]);

        files.Write("ca.pem", authority.ExportCertificatePem());
        files.Write("cert.pem", certificate.ExportCertificatePem());
        files.Write("key.pem", key.ExportPkcs8PrivateKeyPem());
    }
}

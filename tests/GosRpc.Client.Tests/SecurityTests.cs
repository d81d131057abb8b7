namespace GosRpc.Client.Tests;

public sealed class SecurityTests : IDisposable
{
    private readonly CertificateAuthority _authority = new();
    private readonly TempDirectory _directory = new();

    [Fact]
    public async Task A_private_authority_is_trusted_only_when_it_is_named()
    {
        using var stranger = new CertificateAuthority();
        await using var server = await StartAsync(_authority.IssueServer());

        await AssertPlacesAsync(server.Address, new() { CaFile = _authority.CaFile });
        await AssertPlacesAsync(server.Address["https://".Length..], new() { CaFile = _authority.CaFile });
        Assert.Contains("certificate", await RefusalAsync(server.Address, new()));
        Assert.Contains("certificate", await RefusalAsync(server.Address, new() { CaFile = stranger.CaFile }));
        Assert.Contains("need https://", await RefusalAsync(server.Address.Replace("https", "http"), new()));
    }

    [Fact]
    public async Task A_certificate_for_another_host_is_refused()
    {
        await using var server = await StartAsync(_authority.IssueServer("elsewhere.test"));

        Assert.Contains("NameMismatch", await RefusalAsync(server.Address, new() { CaFile = _authority.CaFile }));
    }

    [Fact]
    public async Task A_client_certificate_is_presented()
    {
        await using var server = await StartAsync(_authority.IssueServer(), "--client-ca", _authority.CaFile);
        var (certificate, key) = _authority.IssueClient();
        var both = _directory.Write("both.pem", $"{File.ReadAllText(certificate)}\n{File.ReadAllText(key)}");

        await AssertPlacesAsync(
            server.Address, new() { CaFile = _authority.CaFile, CertificateFile = certificate, KeyFile = key });
        await AssertPlacesAsync(server.Address, new() { CaFile = _authority.CaFile, CertificateFile = both });
        var refusal = await RefusalAsync(server.Address, new() { CaFile = _authority.CaFile });
        Assert.Contains("client certificate", refusal);
    }

    [Fact]
    public async Task A_token_opens_every_kind_of_call_until_it_is_revoked()
    {
        var tokens = _directory.PathOf("tokens");
        var token = await TokenCommandAsync("add", "admin", "--role", "admin", "--tokens", tokens);
        await using var server = await StartAsync(_authority.IssueServer(), "--tokens", tokens);
        using var wrong = new GosClient(server.Address, new() { CaFile = _authority.CaFile, Token = "hush" });
        using var client = new GosClient(server.Address, new() { CaFile = _authority.CaFile, Token = $"{token}\n" });

        var refusal = await wrong.OpenAsync(Pools.Pair).FailsAsync(StatusCode.Unauthenticated);
        await client.CreateAsync("pool", Pools.Pair);
        await using var scheduler = await client.OpenSharedAsync("pool");
        await using var watch = client.WatchAsync("pool").GetAsyncEnumerator();
        Assert.Equal(await scheduler.AssignAsync(Pools.Job), (await watch.NextAsync()).Assignment);
        await TokenCommandAsync("revoke", "admin", "--tokens", tokens);
        var revoked = await watch.NextAsync().FailsAsync(StatusCode.Unauthenticated);

        Assert.DoesNotContain("hush", refusal.ToString());
        Assert.DoesNotContain(token, revoked.ToString());
    }

    [Fact]
    public void A_token_is_not_sent_in_clear_beyond_this_machine_unless_allowed()
    {
        // A client connects on first use, so none of these is ever contacted.
        string[] allowed = ["localhost:7411", "http://[::1]:7411", "unix:/run/gos.sock", "https://gos.invalid"];
        Assert.All(allowed, address => new GosClient(address, new() { Token = "hush" }).Dispose());
        new GosClient("gos.invalid:7411", new() { Token = "hush", AllowInsecureToken = true }).Dispose();

        Assert.Contains("in clear", Mistake("gos.invalid:7411", new() { Token = "hush" }));
        Assert.DoesNotContain("hush", Mistake("localhost:7411", new() { Token = "hush\nhush" }));
    }

    [Fact]
    public void A_PEM_file_that_cannot_be_used_is_named()
    {
        const string Address = "https://localhost:7411";
        var (missing, empty) = (_directory.PathOf("missing.pem"), _directory.Write("empty.pem", ""));
        var (certificate, otherKey) = (_authority.IssueClient().Certificate, _authority.IssueClient().Key);

        Assert.Contains(missing, Mistake(Address, new() { CaFile = missing }));
        Assert.Contains(empty, Mistake(Address, new() { CaFile = empty }));
        Assert.Contains(otherKey, Mistake(Address, new() { CertificateFile = certificate, KeyFile = otherKey }));
        Assert.Contains(otherKey, Mistake(Address, new() { KeyFile = otherKey }));
        Assert.Contains("https://", Mistake("http://localhost:7411", new() { CaFile = _authority.CaFile }));
    }

    public void Dispose()
    {
        _authority.Dispose();
        _directory.Dispose();
    }

    private static Task<ServerProcess> StartAsync(PemPair pem, params string[] flags) =>
        ServerProcess.StartAsync(["--tls-cert", pem.Certificate, "--tls-key", pem.Key, .. flags]);

    private static async Task<string> TokenCommandAsync(params string[] arguments)
    {
        var result = await ChildProcess.RunAsync(Repository.Gos, ["token", .. arguments]);
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output.Trim();
    }

    private static async Task AssertPlacesAsync(string address, GosClientOptions options)
    {
        using var client = new GosClient(address, options);
        await using var scheduler = await client.OpenAsync(Pools.Pair);
        Assert.Equal("m2", (await scheduler.AssignAsync(Pools.Job)).Machine);
    }

    private static async Task<string> RefusalAsync(string address, GosClientOptions options)
    {
        using var client = new GosClient(address, options);
        var error = await client.OpenAsync(Pools.Pair).FailsAsync(StatusCode.Unavailable);
        Assert.StartsWith($"Cannot connect to {address}: ", error.Message);
        return error.Message;
    }

    private static string Mistake(string address, GosClientOptions options) =>
        Assert.Throws<ArgumentException>(() => new GosClient(address, options)).Message;
}

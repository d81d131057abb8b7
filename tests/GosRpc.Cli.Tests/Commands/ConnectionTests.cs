using GosRpc.Testing;

namespace GosRpc.Cli.Tests.Commands;

public sealed class ConnectionTests : IDisposable
{
    private readonly TempDirectory _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task The_flag_wins_over_the_variable_and_an_absent_server_is_named()
    {
        await using var server = await ServerProcess.StartAsync("--listen", $"unix:{_files.PathOf("gos.sock")}");
        var absent = $"unix:{_files.PathOf("absent.sock")}";

        var byVariable = await Gos.RunAsync([$"GOS_SERVER={server.Address}"], ["list"]);
        var byFlag = await Gos.RunAsync([$"GOS_SERVER={server.Address}"], ["list", "--server", absent]);

        Assert.Equal(0, byVariable.ExitCode);
        Assert.Equal((1, ""), (byFlag.ExitCode, byFlag.Output));
        Assert.StartsWith($"gos: Cannot connect to {absent}", Assert.Single(byFlag.Error.Lines()));
    }

    [Fact]
    public async Task A_token_comes_from_a_flag_a_file_or_the_variable()
    {
        var tokens = _files.PathOf("tokens");
        var line = (await Gos.RunAsync("token", "add", "ci", "--role", "submit", "--tokens", tokens)).Output;
        var (token, file) = (line.Trim(), _files.Write("token", line));
        await using var server = await ServerProcess.StartAsync("--tokens", tokens);
        Task<ProcessResult> Schedule(string variable, params string[] flags) =>
            Gos.RunAsync([$"GOS_TOKEN={variable}"], ["schedule", Gos.Example, "--server", server.Address, .. flags]);

        Assert.Equal(0, (await Schedule(token)).ExitCode);
        Assert.Equal(0, (await Schedule("stale", "--token", token)).ExitCode);
        Assert.Equal(0, (await Schedule("stale", "--token-file", file)).ExitCode);
        var refused = await Schedule($"{token}x");
        Assert.Equal((1, ""), (refused.ExitCode, refused.Output));
        Assert.Contains("GOS_TOKEN", refused.Error);
        Assert.DoesNotContain(token, refused.Error);
    }

    [Fact]
    public async Task A_private_authority_is_trusted_and_a_certificate_presented_only_when_named()
    {
        using var authority = new CertificateAuthority();
        var (own, client) = (authority.IssueServer(), authority.IssueClient());
        await using var server = await ServerProcess.StartAsync(
            "--tls-cert", own.Certificate, "--tls-key", own.Key, "--client-ca", authority.CaFile);
        string[] list = ["list", "--server", server.Address];
        string[] trust = ["--ca", authority.CaFile], identity = ["--cert", client.Certificate, "--key", client.Key];

        Assert.Equal(0, (await Gos.RunAsync([.. list, .. trust, .. identity])).ExitCode);
        Assert.Equal(1, (await Gos.RunAsync([.. list, .. trust])).ExitCode);
        var untrusted = await Gos.RunAsync([.. list, .. identity]);
        Assert.Equal(1, untrusted.ExitCode);
        Assert.Contains("--ca", untrusted.Error);
    }

    [Theory]
    [InlineData("--token s3cret --token-file s3cret", "not both")]
    [InlineData("--token-file s3cret", "is missing")]
    [InlineData("--token-file /dev/null", "must hold one token")]
    [InlineData("--token-file /dev/zero", "must hold one token")]
    [InlineData("--token s3creté", "printable ASCII")]
    [InlineData("--tokn s3cret", "no flag --tokn here")]
    [InlineData("--tokn=s3cret", "no flag --tokn here")]
    [InlineData("gos_s3cret0123456789012345678901234567890123456", "***")]
    [InlineData("--ca absent.pem", "absent.pem")]
    [InlineData("--key key.pem", "needs its certificate")]
    [InlineData("--reconnect-timeout -1", "negative")]
    public async Task Bad_credentials_are_refused_before_any_call_and_never_echoed(string flags, string fault)
    {
        var result = await Gos.RunAsync(["list", "--server", $"unix:{_files.PathOf("absent")}", .. flags.Split(' ')]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(fault, Assert.Single(result.Error.Lines()));
        Assert.DoesNotContain("s3cret", result.Error);
    }
}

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

    [Theory]
    [InlineData("--token s3cret --token-file s3cret", "not both")]
    [InlineData("--token-file s3cret", "is missing")]
    [InlineData("--token-file /dev/null", "must hold one token")]
    [InlineData("--token-file /dev/zero", "must hold one token")]
    [InlineData("--token s3creté", "printable ASCII")]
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

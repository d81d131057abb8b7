using GosRpc.Testing;

namespace GosRpc.Cli.Tests.Commands;

/// <summary>The ways in which <c>gos schedule</c> can end before its file does.</summary>
public sealed class EndingTests : IDisposable
{
    private const string OneJob = "id,duration,grade\nfirst,3,2\n";

    private readonly TempDirectory _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task A_bad_row_late_in_a_file_loses_no_earlier_answer()
    {
        var result = await Gos.RunAsync("schedule", _files.WriteJobs(30_000, lastLine: "soon,1"));

        Assert.Equal((1, 30_001), (result.ExitCode, result.Output.Lines().Length));
        Assert.Matches("^gos: .*line 30002, column .*duration", result.Error.Lines()[^1]);
        Assert.DoesNotContain("Exception", result.Error);
    }

    [Fact]
    public async Task A_file_that_cannot_be_read_leaves_standard_output_empty()
    {
        var result = await Gos.RunAsync("schedule", _files.Write("jobs.csv", "id,duration\na,soon\n"));

        Assert.Equal((1, ""), (result.ExitCode, result.Output));
        Assert.StartsWith("gos: ", Assert.Single(result.Error.Lines()));
    }

    [Fact]
    public async Task Ctrl_C_while_input_is_awaited_prints_the_summary()
    {
        await using var gos = await StartWithOneAnswerAsync();

        gos.Send(Signal.Interrupt);

        var result = await gos.WaitAsync();
        Assert.Equal(130, result.ExitCode);
        Assert.StartsWith("Placed 1 job ", result.Error);
    }

    [Fact]
    public async Task Ctrl_C_does_not_wait_for_a_frozen_server()
    {
        await using var server = await ServerProcess.StartAsync();
        await using var gos = await StartWithOneAnswerAsync("--server", server.Address);
        server.Process.Send(Signal.Stop);

        gos.Send(Signal.Interrupt);

        Assert.Equal(130, (await gos.WaitAsync()).ExitCode);
    }

    [Fact]
    public async Task A_closed_pipe_ends_an_endless_run_quietly()
    {
        var result = await Gos.ShellAsync("(echo duration; yes 1 2>/dev/null) | $GOS schedule - | head -2");

        Assert.Equal(new ProcessResult(141, $"{Gos.CsvHeader}\n1,m2,0,1\n", ""), result);
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("table")]
    public async Task A_full_disk_is_one_line_and_a_failure(string format)
    {
        var result = await Gos.ShellAsync($"$GOS schedule '{Gos.Example}' --format {format} > /dev/full");

        Assert.Equal(1, result.ExitCode);
        Assert.StartsWith("gos: cannot write to standard output: No space left", Assert.Single(result.Error.Lines()));
    }

    [Fact]
    public async Task A_server_that_stays_away_ends_the_run_though_input_is_quiet()
    {
        await using var server = await ServerProcess.StartAsync();
        await using var proxy = new TcpProxy(server.Address);
        await using var gos = await StartWithOneAnswerAsync("--server", proxy.Address, "--reconnect-timeout", "1");

        server.Process.Send(Signal.Kill);

        var result = await gos.WaitAsync();
        Assert.Equal(1, result.ExitCode);
        Assert.StartsWith($"gos: Gave up on {proxy.Address}", result.Error.Lines()[^1]);
    }

    [Fact]
    public async Task A_broken_connection_is_mentioned_and_changes_no_answer()
    {
        var file = _files.WriteJobs(50_000);
        await using var server = await ServerProcess.StartAsync();
        await using var proxy = new TcpProxy(server.Address);
        proxy.CutAfter(200_000);

        var broken = await Gos.RunAsync("schedule", file, "--server", proxy.Address);

        Assert.Equal((0, (await Gos.RunAsync("schedule", file)).Output), (broken.ExitCode, broken.Output));
        Assert.StartsWith($"gos: Trying {proxy.Address} again", broken.Error);
    }

    private static async Task<ChildProcess> StartWithOneAnswerAsync(params string[] flags)
    {
        var gos = Gos.Start(["schedule", "-", .. flags]);
        await gos.Input.WriteAsync(OneJob);
        Assert.Equal(Gos.CsvHeader, await gos.ReadLineAsync());
        Assert.Equal("first,m2,0,3", await gos.ReadLineAsync());
        return gos;
    }
}

using GosRpc.Testing;
using Spectre.Console;

namespace GosRpc.Cli.Tests.Commands;

public sealed class TerminalTests : IDisposable
{
    private readonly TempDirectory _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task The_docs_show_what_the_example_prints()
    {
        var result = await Gos.OnTerminalAsync($"$GOS schedule '{Gos.Example}'");

        Assert.Equal(0, result.ExitCode);
        Assert.Contains("Promised", result.Output);
        Assert.Contains(
            string.Join('\n', result.Output.Shown().Split('\n').Select(line => line.TrimEnd())),
            File.ReadAllText(Repository.PathOf("docs/command.md")));
    }

    [Theory]
    [InlineData(40)]
    [InlineData(60)]
    [InlineData(200)]
    public async Task Long_and_wide_ids_never_wrap_a_row(int columns)
    {
        var (longId, wideId) = ($"{new string('x', 240)}end", new string('語', 60));
        var file = _files.Write("jobs.csv", $"id,duration,grade\n{longId},5,2\n{wideId},5,2\n");

        var shown = (await Gos.OnTerminalAsync($"$GOS schedule {file}", columns)).Output.Shown();

        Assert.All(shown.Lines(), line => Assert.InRange(line.GetCellWidth(), 1, columns));
        Assert.All(shown.Lines()[..3], line => Assert.Equal(columns, line.GetCellWidth()));
        Assert.Matches("x…x+end ", shown);
    }

    [Fact]
    public async Task Ids_are_neither_markup_nor_control_codes()
    {
        var file = _files.Write("jobs.csv", "id,duration,grade\n[red]a[/],5,2\nb\u001b[2J[,5,2\nc\u001b[2J,5,1\n");

        var result = await Gos.OnTerminalAsync($"$GOS schedule {file} --machines '[m]:2'");

        Assert.Equal(3, result.ExitCode);
        Assert.Contains("█[red]a[/]█", result.Output.Shown());
        Assert.Contains(@"b\u001b[2J[ ", result.Output.Shown());
        Assert.Contains(@"job 'c\u001b[2J' was rejected", result.Output.Shown());
        Assert.DoesNotContain('\e', result.Output.Shown());
    }

    [Fact]
    public async Task A_long_run_on_a_large_pool_fits_a_screen()
    {
        var command = $"$GOS schedule {_files.WriteJobs(20_000)} --machines big:1x100,mid:2x100,small:3x300";

        var shown = (await Gos.OnTerminalAsync(command)).Output.Shown();

        Assert.InRange(shown.Lines().Length, 20, 45);
        Assert.Contains("19,990 more", shown);
        Assert.Contains("\n20000 ", shown);
        Assert.Contains("\nbig-1 +31 ", shown);
        Assert.Contains("Placed 20,000 jobs on 500 machines", shown);
    }

    [Fact]
    public async Task A_run_that_lasts_shows_progress_and_erases_it()
    {
        // The input stays open until the progress is in the log of the terminal.
        var (log, output) = (_files.PathOf("terminal"), _files.PathOf("out.csv"));
        var jobs = $"cat '{Gos.Example}'; until grep -q 'Placing: 7' {log}; do sleep 0.1; done";
        var script = _files.Write("run.sh", $"({jobs}) | $GOS schedule - > {output}");

        var result = await Gos.ShellAsync($"TERM=xterm script --quiet --flush --return --command 'sh {script}' {log}");

        Assert.Contains("Placing: 7 jobs\r\e[KPlaced 7 jobs", result.Output);
        Assert.Equal(8, File.ReadAllLines(output).Length);
    }
}

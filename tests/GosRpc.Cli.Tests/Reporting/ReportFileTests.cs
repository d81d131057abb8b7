using GosRpc.Cli.Tests.Comparing;
using GosRpc.Testing;

namespace GosRpc.Cli.Tests.Reporting;

public sealed class ReportFileTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("missing/out.html", ExitCodes.Failure, "its directory does not exist")]
    [InlineData(".", ExitCodes.Usage, "is not the name of a file")]
    [InlineData("./jobs.csv", ExitCodes.Usage, "is the file of jobs")]
    [InlineData("link.html", ExitCodes.Usage, "is the file of jobs")]
    [InlineData("linked/jobs.csv", ExitCodes.Failure, "cannot write")]
    public async Task A_bad_path_is_refused_before_any_work(string path, int exitCode, string cause)
    {
        var jobs = _directory.Write("jobs.csv", Samples.FiveJobs);
        File.CreateSymbolicLink(_directory.PathOf("link.html"), jobs);
        Directory.CreateSymbolicLink(_directory.PathOf("linked"), _directory.Path);

        var result = await CompareAsync(jobs, _directory.PathOf(path));

        Assert.Equal((exitCode, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, result.Error);
        Assert.Equal(Samples.FiveJobs, File.ReadAllText(jobs));
    }

    [Fact]
    public async Task A_failed_run_keeps_an_earlier_page_and_makes_no_new_one()
    {
        var jobs = _directory.Write("jobs.csv", "id,duration,grade\na,1,1\nb,soon,1\n");
        var (earlier, fresh) = (_directory.Write("earlier.html", "kept"), _directory.PathOf("fresh.html"));

        Assert.Equal(ExitCodes.Failure, (await CompareAsync(jobs, earlier)).ExitCode);
        Assert.Equal(ExitCodes.Failure, (await CompareAsync(jobs, fresh)).ExitCode);

        Assert.Equal("kept", File.ReadAllText(earlier));
        Assert.False(File.Exists(fresh));
    }

    [Fact]
    public async Task The_same_jobs_give_the_same_page_from_any_directory()
    {
        using var elsewhere = new TempDirectory();
        var (first, second) = (_directory.PathOf("1.html"), _directory.Write("2.html", new string('x', 1_000_000)));

        await CompareAsync(_directory.Write("jobs.csv", Samples.FiveJobs), first);
        await CompareAsync(elsewhere.Write("jobs.csv", Samples.FiveJobs), second);

        Assert.Equal(File.ReadAllText(first), File.ReadAllText(second));
    }

    [Fact]
    public async Task A_directory_that_goes_away_during_the_run_is_an_error()
    {
        var folder = Directory.CreateDirectory(_directory.PathOf("reports")).FullName;
        await using var gos = new ChildProcess(Repository.Gos, ["compare", "-", "--report", $"{folder}/out.html"]);

        // More than a pipe holds, so the command is reading, and has checked the path, when this returns.
        await gos.Input.WriteAsync(Samples.ManyJobs(20_000));
        Directory.Delete(folder);
        gos.Input.Close();
        var result = await gos.WaitAsync();

        Assert.Equal(ExitCodes.Failure, result.ExitCode);
        Assert.StartsWith("policy,makespan", result.Output);
        Assert.Equal($"gos: --report: cannot write {folder}/out.html: its directory does not exist.\n", result.Error);
    }

    private static Task<ProcessResult> CompareAsync(string jobs, string report) =>
        ChildProcess.RunAsync(Repository.Gos, ["compare", jobs, "--report", report]);
}

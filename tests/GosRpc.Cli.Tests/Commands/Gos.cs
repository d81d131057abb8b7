using System.Text.Json;
using System.Text.RegularExpressions;
using GosRpc.Testing;

namespace GosRpc.Cli.Tests.Commands;

/// <summary>Runs the real executable, shielded from the settings of whoever runs the tests.</summary>
internal static partial class Gos
{
    public const string CsvHeader = "id,machine,start,end";

    public static readonly string Example = Repository.PathOf("examples/jobs.csv");

    public static ChildProcess Start(params string[] arguments) => Launch([Repository.Gos, .. arguments], []);

    public static Task<ProcessResult> RunAsync(params string[] arguments) => RunAsync([], arguments);

    public static Task<ProcessResult> RunAsync(string[] variables, string[] arguments) =>
        FinishAsync(Launch([Repository.Gos, .. arguments], variables));

    /// <summary>Runs a line of bash, in which <c>$GOS</c> is the executable.</summary>
    public static Task<ProcessResult> ShellAsync(string line) =>
        FinishAsync(Launch(["bash", "-o", "pipefail", "-c", line], []));

    /// <summary>Starts a line of shell on a pseudo-terminal, where standard error joins standard output.</summary>
    public static ChildProcess StartOnTerminal(string line, int columns = 80) => Launch(
        ["script", "--quiet", "--return", "--command", $"stty cols {columns} rows 50; {line}", "/dev/null"],
        ["TERM=xterm-256color", "SHELL=/bin/sh"]);

    public static async Task<ProcessResult> OnTerminalAsync(string line, int columns = 80)
    {
        await using var process = StartOnTerminal(line, columns);
        return await process.WaitAsync();
    }

    public static string[] Lines(this string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>What a terminal shows, without colours and modes.</summary>
    public static string Shown(this string text) => Styling().Replace(text, "");

    public static JsonElement[] Objects(this string text) => [.. text.Lines().Select(line => JsonElement.Parse(line))];

    /// <summary>A file of numbered rows with seeded durations and grades.</summary>
    public static string WriteJobs(this TempDirectory directory, int count, string lastLine = "")
    {
        var random = new Random(count);
        var rows = Enumerable.Range(0, count).Select(_ => $"{random.Next(1, 100)},{random.Next(1, 4)}");
        var path = directory.PathOf($"{count}.csv");
        File.WriteAllLines(path, rows.Prepend("duration,grade").Append(lastLine));
        return path;
    }

    private static ChildProcess Launch(string[] command, string[] variables)
    {
        var inherited = Environment.GetEnvironmentVariables().Keys.Cast<string>()
            .Where(name => name.StartsWith("GOS_", StringComparison.Ordinal) || name == "NO_COLOR")
            .Select(name => $"--unset={name}");

        // A test run in the background inherits an ignored SIGINT.
        return new ChildProcess(
            "env", ["--default-signal=INT", .. inherited, $"GOS={Repository.Gos}", .. variables, .. command]);
    }

    private static async Task<ProcessResult> FinishAsync(ChildProcess process)
    {
        await using (process)
        {
            process.Input.Close();
            return await process.WaitAsync();
        }
    }

    [GeneratedRegex(@"\e\[[0-9;]*m|\e\[\?1[hl]|\e[=>]|\r(?=\n)|Placing: [^\r]*\r\e\[K")]
    private static partial Regex Styling();
}

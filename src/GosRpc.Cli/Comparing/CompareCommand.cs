using System.CommandLine;
using GosRpc.Cli.Input;
using GosRpc.Cli.Output;
using GosRpc.Cli.Pools;
using GosRpc.Cli.Reporting;
using GosRpc.Scheduling;

namespace GosRpc.Cli.Comparing;

/// <summary><c>gos compare</c>. It needs no server: it runs the policies in this process.</summary>
internal sealed class CompareCommand : Command
{
    private const int RejectionsListed = 10;

    private readonly InputOptions _input = new();
    private readonly PoolOptions _pool = new();
    private readonly ReportOption _report = new();

    private readonly Option<int?> _batch = new("--batch")
    {
        HelpName = "N",
        Description = "Treat each N consecutive jobs as a run of their own, and give the mean and the worst ratio.",
    };

    private readonly Option<Format> _format = new("--format")
    {
        HelpName = "table|csv|json|jsonl",
        Description = "How to print the comparison. The default is a table.",
    };

    public CompareCommand()
        : base("compare", "Run every policy that fits the pool on a file of jobs, and compare the results.")
    {
        _pool.PolicyOption.Description = "The policy that the report opens on. All that fit are compared.";
        Options.Add(_pool.MachinesOption);
        Options.Add(_batch);
        Options.Add(_format);
        _report.AddTo(this);
        Options.Add(_pool.PolicyOption);
        _input.AddTo(this);
        SetAction(Run);
    }

    private enum Format
    {
        Table,
        Csv,
        Json,
        Jsonl,
    }

    private int Run(ParseResult parsed)
    {
        var pool = new TieredPool(_pool.ReadMachines(parsed));
        var policy = _pool.ReadPolicy(parsed);
        var batch = parsed.GetValue(_batch);
        if (batch < 1)
        {
            throw new CommandException($"--batch: {batch} is not a number of jobs; it must be at least 1.", ExitCodes.Usage);
        }

        using var reading = new ProgressLine("Reading", isWanted: !IsTyped(parsed));
        using var source = _input.Open(parsed, reading.Notices);
        var report = _report.Open(parsed, source);
        var workload = Read(source, new Workload(pool, keepsIds: report is not null), reading);
        reading.Dispose();

        var comparison = Compare(workload, batch);
        Print(comparison, parsed.GetValue(_format), new Figures(source.Scale));
        report?.Write(Report.Of(comparison, policy));
        return workload.Rejected > 0 ? ExitCodes.Rejected : ExitCodes.Success;
    }

    private static bool IsTyped(ParseResult parsed) =>
        !Console.IsInputRedirected && parsed.Tokens.Any(token => token.Value == "-");

    // Which jobs have a machine depends on the pool alone, so all policies get the same jobs.
    private static Workload Read(JobSource source, Workload workload, ProgressLine progress)
    {
        foreach (var row in source.Read())
        {
            if (workload.Pool.HomeOf(row.Grade) >= 0)
            {
                workload.Add(row);
            }
            else if (++workload.Rejected <= RejectionsListed)
            {
                var reason = new Scheduler(workload.Pool.Machines).Place(Workload.JobOf(row)).Rejection!.Message;
                progress.Notices.WriteLine(
                    PlainText.Of($"gos: {source.Name}, line {row.Line}: job {row.Id} is rejected: {reason}."));
            }

            progress.Report(workload.Count, source.FractionRead);
        }

        return workload switch
        {
            { Count: > 0 } => workload,
            { Rejected: 0 } => throw new CommandException($"{source.Name} has no jobs to compare."),
            _ => throw new CommandException(
                $"nothing to compare: all {workload.Rejected:N0} jobs are rejected.", ExitCodes.Rejected),
        };
    }

    private static Comparison Compare(Workload workload, int? batch)
    {
        using var progress = new ProgressLine("Comparing");
        return new Comparison(workload, batch, (placed, share) => progress.Report(placed, share));
    }

    private static void Print(Comparison comparison, Format format, Figures figures)
    {
        Action<TextWriter, Comparison, Figures> write = format switch
        {
            Format.Csv => ComparisonCsv.Write,
            Format.Json => ComparisonJson.Write,
            Format.Jsonl => ComparisonJson.WriteLines,
            _ => ComparisonTable.Write,
        };
        using var output = StandardOutput.Open();
        write(output, comparison, figures);

        // Rows have no place for the caveats.
        foreach (var caveat in format is Format.Csv or Format.Jsonl ? Caveats.Of(comparison) : [])
        {
            Console.Error.WriteLine($"gos: {caveat}");
        }
    }
}

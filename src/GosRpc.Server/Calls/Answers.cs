using System.Diagnostics;
using System.Text;
using GosRpc.Scheduling;
using GosRpc.Server.Telemetry;
using GosRpc.Server.Wire;
using GosRpc.Storage;
using GosRpc.Storage.Writing;

namespace GosRpc.Server.Calls;

/// <summary>
/// What each command does to a scheduler, private or shared, and what it answers. No I/O happens here.
/// </summary>
internal static class Answers
{
    private const int UsualDecisionBytes = 48;
    private const int EchoedBytesOfLongId = 64;

    /// <summary>Refuses what no open stream may send.</summary>
    public static void Validate(StreamRequest request)
    {
        if (request.Other is { Update: null, Describe: null } other)
        {
            throw other.Open is null ? Faults.NoCommand() : Faults.AlreadyOpen();
        }
    }

    /// <param name="jobs">The jobs of one request.</param>
    /// <param name="scheduler">Where they go.</param>
    /// <param name="ledger">The way there for a shared scheduler; null for a private one.</param>
    public static Reply ToJobs(JobBatch jobs, Scheduler scheduler, Ledger? ledger)
    {
        var (start, sequenceBefore) = (Stopwatch.GetTimestamp(), scheduler.Sequence);
        var names = scheduler.Pool.Utf8Names;
        var reply = new Reply(DecisionEncoding.MaxBytes + (jobs.Jobs.Length * UsualDecisionBytes));
        Dictionary<RejectionReason, int>? rejected = null;
        foreach (ref readonly var job in jobs.Jobs.Span)
        {
            var id = job.Id.Span;
            var isTooLong = id.Length > SubmittedJob.MaxIdBytes;
            var decision = isTooLong ? RejectLongId(id) : ledger is null ? scheduler.Place(job.Job) : ledger.Place(job);
            reply.AddDecision(isTooLong ? Shorten(id) : id, decision, names);
            if (decision.Rejection is { Reason: var reason })
            {
                rejected ??= [];
                rejected[reason] = rejected.GetValueOrDefault(reason) + 1;
            }
        }

        if (!jobs.Jobs.IsEmpty)
        {
            reply.Tally = new Tally(scheduler.Sequence - sequenceBefore, rejected, Stopwatch.GetElapsedTime(start));
        }

        return reply;
    }

    /// <summary>The response holds the machine or a rejection.</summary>
    public static V1.ScheduleResponse ToUpdate(V1.MachineUpdate update, Scheduler scheduler)
    {
        var machine = scheduler.IndexOf(update.Machine);
        var rejection = machine < 0 ? Invalid($"machine {Excerpt.Of(update.Machine)} is not in the pool")
            : update.Progress is { } progress ? scheduler.ReportProgress(machine, progress.Load, progress.Time)
            : update.HasPaused ? scheduler.SetPaused(machine, update.Paused)
            : Invalid("change is missing; set progress or paused");
        return rejection is null
            ? new V1.ScheduleResponse { Machine = Messages.From(scheduler.StateOf(machine)) }
            : new V1.ScheduleResponse { Rejection = Messages.From(rejection) };
    }

    /// <summary>Answers a valid request, or the open before it, which is answered like a describe.</summary>
    public static Reply ToRequest(
        StreamRequest request, Scheduler scheduler, SharedScheduler? shared, Ledger? ledger) =>
        request.Submit is { } jobs ? ToJobs(jobs, scheduler, ledger).WrapDecisions()
        : request.Other!.Update is { } update ? Reply.Of(ToUpdate(update, scheduler))
        : Reply.Of(new V1.ScheduleResponse { State = Messages.StateOf(scheduler, shared) });

    private static Rejection Invalid(string message) => new(RejectionReason.Invalid, message);

    private static Decision RejectLongId(ReadOnlySpan<byte> id) =>
        new(Invalid($"id has {id.Length} bytes; at most {SubmittedJob.MaxIdBytes} are allowed"));

    private static byte[] Shorten(ReadOnlySpan<byte> id) =>
        Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(id[..EchoedBytesOfLongId]).TrimEnd('\uFFFD') + "...");
}

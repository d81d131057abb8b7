using System.Buffers;
using GosRpc.Scheduling;

namespace GosRpc.Storage.Writing;

/// <summary>A shared scheduler inside one transaction: it places new jobs, and knows repeated ones.</summary>
internal sealed class Ledger(Scheduler scheduler, IdIndex ids, Dictionary<long, PlacedJob> repeated, int jobCount)
    : IDisposable
{
    private static readonly Rejection MissingId =
        new(RejectionReason.Invalid, "id is empty; a shared scheduler needs one for each job");

    private readonly long _storedSequence = scheduler.Sequence;
    private readonly PlacedJob[] _added = ArrayPool<PlacedJob>.Shared.Rent(jobCount);

    public Scheduler Scheduler { get; } = scheduler;

    /// <summary>The assignments that this transaction made.</summary>
    public ReadOnlyMemory<PlacedJob> Added => _added.AsMemory(0, (int)(Scheduler.Sequence - _storedSequence));

    /// <summary>Answers one of the <see cref="Command.Jobs"/>, whose id must not be too long.</summary>
    public Decision Place(in SubmittedJob job)
    {
        if (job.Id.IsEmpty)
        {
            return new Decision(MissingId);
        }

        if (ids.SequenceOf(job.Id) is var sequence and > 0)
        {
            var first = sequence > _storedSequence ? _added[sequence - _storedSequence - 1] : repeated[sequence];
            return first.Job == job.Job ? new Decision(first.Assignment) : new Decision(Conflict(first.Job));
        }

        var decision = Scheduler.Place(job.Job);
        if (decision.Rejection is null)
        {
            _added[Scheduler.Sequence - _storedSequence - 1] = new PlacedJob(job.Id, job.Job, decision.Assignment);
            ids.Add(job.Id, Scheduler.Sequence);
        }

        return decision;
    }

    public void Dispose()
    {
        Array.Clear(_added, 0, Added.Length);
        ArrayPool<PlacedJob>.Shared.Return(_added);
    }

    private static Rejection Conflict(Job first) => new(
        RejectionReason.IdConflict,
        $"id already belongs to a job with duration {first.Duration}, grade {first.Grade} and arrival {first.Arrival}");
}

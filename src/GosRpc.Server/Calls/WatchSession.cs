using GosRpc.Scheduling;
using GosRpc.Server.Wire;
using GosRpc.Storage;
using Grpc.Core;

namespace GosRpc.Server.Calls;

/// <summary>Serves one Watch from the store, at its caller's pace.</summary>
internal sealed class WatchSession(Store store, Snapshot start, V1.WatchRequest request, TimeProvider time)
{
    // Within the contract's 20 seconds. It is also how late a lost notification can make a job.
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(15);

    private readonly SharedScheduler _scheduler = start.Shared;
    private readonly int? _machine = request.Machine.Length == 0 ? null : start.Shared.Pool.IndexOf(request.Machine);
    private readonly long _sequenceAtStart = start.State.Sequence;

    public async Task RunAsync(IServerStreamWriter<V1.WatchResponse> responses, OpenStream life)
    {
        Validate();
        using var subscription = store.Subscribe(_scheduler);
        var signal = subscription.Signal;
        life.EndOn(() => Faults.From(StoreException.Deleted(_scheduler)), signal.Deleted);

        var sequence = request.AfterSequence;
        long? lastSent = null;
        while (true)
        {
            var (nextChange, after) = (signal.NextChange, sequence);
            var page = await signal.ShareRead(after, () => store.ReadHistoryAsync(_scheduler, after))
                .WaitAsync(life.Ending);
            life.Ending.ThrowIfCancellationRequested();
            sequence += page.Count;
            var jobs = page.Where(IsWanted).Select(job => Messages.From(job, _scheduler.Pool));
            var response = new V1.WatchResponse { Jobs = { jobs }, Sequence = sequence, Uid = _scheduler.Uid };
            if (response.Jobs.Count > 0 || lastSent is null || time.GetElapsedTime(lastSent.Value) >= HeartbeatInterval)
            {
                lastSent = time.GetTimestamp();
                await responses.WriteAsync(response);
            }

            var untilHeartbeat = HeartbeatInterval - time.GetElapsedTime(lastSent.Value);
            if (page.Count == 0 && untilHeartbeat > TimeSpan.Zero)
            {
                await nextChange.WaitAsync(untilHeartbeat, time, life.Ending)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private void Validate()
    {
        if (_machine < 0)
        {
            throw Faults.Invalid($"machine {Excerpt.Of(request.Machine)} is not in the pool");
        }

        // A watcher that is ahead, as after a restore from a backup, would pass over new jobs without knowing.
        if (request.AfterSequence < 0 || request.AfterSequence > _sequenceAtStart)
        {
            throw Faults.Invalid(FormattableString.Invariant(
                $"after_sequence is {request.AfterSequence}; it must be from 0 to the latest, {_sequenceAtStart}"));
        }
    }

    private bool IsWanted(PlacedJob job) =>
        _machine is null || job.Assignment.Slice.Machine == _machine || job.Assignment.SecondSlice?.Machine == _machine;
}

using GosRpc.Server.Telemetry;
using GosRpc.Server.Wire;
using GosRpc.Storage;
using GosRpc.Storage.Writing;

namespace GosRpc.Server.Calls;

/// <summary>Serves a stream on a shared scheduler. It reads ahead, so that pipelined requests share a commit.</summary>
internal sealed class SharedSession(
    ScheduleStream stream, Store store, SharedScheduler scheduler, SchedulerMetrics metrics)
{
    // How far a stream reads ahead, in jobs. This bounds its memory whatever the caller or the store does.
    private const int MaxWeight = 2 * JobBatch.MaxJobs;
    private const int LeastWeight = 16;

    private readonly Producer _producer = new();
    private readonly Queue<(Task<Reply> Reply, JobBatch? Jobs, int Weight)> _unanswered = [];
    private int _weight;

    /// <summary>Starts by answering the stream's current request, its open.</summary>
    public async Task RunAsync()
    {
        using var subscription = store.Subscribe(scheduler);
        stream.Life.EndOn(() => Faults.From(StoreException.Deleted(scheduler)), subscription.Signal.Deleted);
        Enqueue(stream.Current);
        var reading = ReadAsync();
        try
        {
            while (await NextRequestAsync(reading) is { } request)
            {
                Enqueue(request);
                reading = ReadAsync();
            }
        }
        finally
        {
            _producer.Abandon();

            // No read may outlive the call, whose buffers Kestrel uses again.
            stream.Life.StopWaiting();
            await ((Task)reading).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<StreamRequest?> ReadAsync()
    {
        if (!await stream.ReadAsync())
        {
            return null;
        }

        Answers.Validate(stream.Current);
        return stream.Current;
    }

    // Sends answers until a request has come and there is room for it. However the input ends, by a half-close,
    // a bad request or a shutdown, all that was taken in is answered first.
    private async ValueTask<StreamRequest?> NextRequestAsync(Task<StreamRequest?> reading)
    {
        while (_unanswered.TryPeek(out var oldest))
        {
            if (!reading.IsCompleted && !oldest.Reply.IsCompleted)
            {
                await Task.WhenAny(reading, (Task)oldest.Reply);
            }

            if (reading is { IsCompletedSuccessfully: true, Result: not null } && _weight < MaxWeight)
            {
                break;
            }

            await stream.SendAsync(await oldest.Reply.WaitAsync(stream.Life.CallerGone));
            _unanswered.Dequeue();
            _weight -= oldest.Weight;
            oldest.Jobs?.Dispose();
        }

        return await reading;
    }

    private void Enqueue(StreamRequest request)
    {
        var jobs = request.Submit;
        var size = jobs is not null ? Math.Max(jobs.Jobs.Length, jobs.Bytes / SubmittedJob.MaxIdBytes)
            : request.Other!.Update is { } update ? update.Machine.Length / SubmittedJob.MaxIdBytes
            : scheduler.Pool.Machines.Length;
        var weight = Math.Max(size, LeastWeight);
        _unanswered.Enqueue((AnswerAsync(request), jobs, weight));
        _weight += weight;
    }

    private async Task<Reply> AnswerAsync(StreamRequest request) => metrics.Count(await store.RunAsync(
        scheduler,
        _producer,
        request.Submit?.Jobs ?? default,
        ledger => Answers.ToRequest(request, ledger.Scheduler, scheduler, ledger)));
}

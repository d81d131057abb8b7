using GosRpc.V1;
using Grpc.Core;

namespace GosRpc.Benchmarks;

/// <summary>Fills in a full assignment for each job, with numbers as long as real ones.</summary>
internal sealed class EchoService : SchedulerService.SchedulerServiceBase
{
    public override async Task Schedule(
        IAsyncStreamReader<ScheduleRequest> requestStream,
        IServerStreamWriter<ScheduleResponse> responseStream,
        ServerCallContext context)
    {
        long sequence = 0, time = 0;
        await foreach (var request in requestStream.ReadAllAsync())
        {
            var decisions = new Decisions();
            foreach (var job in request.Submit?.Jobs ?? [])
            {
                time += job.Duration / 16;
                var end = time + job.Duration;
                var slice = new Slice { Machine = "small-1", Start = time, End = end, Load = end };
                decisions.Decisions_.Add(new Decision
                {
                    JobId = job.Id,
                    Assignment = new() { Sequence = ++sequence, Slices = { slice }, Makespan = end, LowerBound = time },
                });
            }

            await responseStream.WriteAsync(
                request.Submit is null ? new() { State = new() } : new() { Decisions = decisions });
        }
    }
}

using GosRpc.Scheduling;
using GosRpc.Scheduling.State;

namespace GosRpc.Storage;

/// <summary>What never changes about a shared scheduler. All that does change lives in the store alone.</summary>
/// <param name="Key">Its number in the tables. Never used again after a deletion.</param>
/// <param name="Name">What callers know it by.</param>
/// <param name="Uid">Tells it from a deleted one of the same name.</param>
/// <param name="Pool">Its machines and policy.</param>
internal sealed record SharedScheduler(long Key, string Name, string Uid, Pool Pool);

/// <summary>A shared scheduler with a private copy of its state at one moment.</summary>
internal sealed record Snapshot(SharedScheduler Shared, Scheduler State);

/// <summary>A shared scheduler without its machines.</summary>
internal sealed record SchedulerSummary(
    string Name, string Uid, Policy Policy, long Sequence, long Makespan, long LowerBound, double CompetitiveRatio);

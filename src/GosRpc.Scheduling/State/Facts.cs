namespace GosRpc.Scheduling.State;

/// <summary>All that a scheduler remembers of its past. <see cref="Board"/> derives the rest from it.</summary>
internal sealed class Facts(Pool pool)
{
    /// <summary>In the order of the spec.</summary>
    public MachineFacts[] Machines { get; } = new MachineFacts[pool.Machines.Length];

    /// <summary>w: by tier, the total duration of the jobs whose home it is.</summary>
    public long[] HomeWork { get; } = new long[pool.Tiers.Length];

    public long Sequence { get; set; }

    /// <summary>The latest arrival or reported time.</summary>
    public long LatestTime { get; set; }

    /// <summary>The largest arrival plus duration. Without arrivals, the longest job.</summary>
    public long LatestOwnEnd { get; set; }

    /// <summary>Whether any machine update was taken, which ends the policy's promise.</summary>
    public bool WasUpdated { get; set; }
}

internal struct MachineFacts
{
    public long Load;
    public long ReadyAt;

    /// <summary>The arrival plus the duration of its last job, before which that job cannot end.</summary>
    public long LastOwnEnd;

    public (long Load, long Time) LastReport;
    public bool IsPaused;

    /// <summary>Its time in the tier's <see cref="ReadyTree"/>.</summary>
    public readonly long AvailableAt => IsPaused ? ReadyTree.Never : ReadyAt;
}

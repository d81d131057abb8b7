namespace GosRpc.Client;

/// <summary>The rule that picks a job's machine. The numbers are the protocol's.</summary>
public enum Policy
{
    /// <summary>Earliest start, within a budget that protects low-grade machines. Any pool.</summary>
    Balanced = 1,

    /// <summary>Like <see cref="Balanced"/>, but may cut a job in two. Two machines; at most 3/2.</summary>
    BalancedPreemptive = 2,

    /// <summary>Algorithm H1 of Jiang, He and Tang (2006). Two machines; at most 5/3.</summary>
    H1 = 3,

    /// <summary>Algorithm H2 of the same paper, which may cut a job in two. Two machines; at most 3/2.</summary>
    H2 = 4,

    /// <summary>Earliest start among all eligible machines. Any pool.</summary>
    LeastLoaded = 5,

    /// <summary>Earliest start among the eligible machines of the highest grade only. Any pool.</summary>
    Dedicated = 6,
}

using GosRpc.Scheduling.State;

namespace GosRpc.Scheduling.Policies;

/// <summary>
/// One policy's rule. Resuming replays jobs, so a released rule never changes: a change is a new policy.
/// </summary>
internal abstract class PlacementRule
{
    /// <summary>As the docs and the command spell it.</summary>
    public abstract string Name { get; }

    public static PlacementRule Of(Policy policy) => policy switch
    {
        Policy.Balanced => new Balanced(),
        Policy.BalancedPreemptive => new BalancedPreemptive(),
        Policy.H1 => new H1(),
        Policy.H2 => new H2(),
        Policy.LeastLoaded => new LeastLoaded(),
        Policy.Dedicated => new Dedicated(),
        _ => throw new ArgumentException($"policy {(int)policy} is unknown"),
    };

    /// <summary>Zero where the policy promises nothing.</summary>
    public abstract double CompetitiveRatio(Pool pool);

    /// <summary>Chooses for a job that the board has admitted, and that some machine is free to take.</summary>
    public abstract Choice Choose(Board board, in Job job, int home);
}

/// <summary>The job runs on one machine, but for its last <paramref name="Rest"/> ticks if it is cut.</summary>
internal readonly record struct Choice(int Machine, int RestMachine = Board.NoMachine, long Rest = 0);

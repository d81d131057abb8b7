using GosRpc.Scheduling.State;

namespace GosRpc.Scheduling.Policies;

/// <summary>A rule for any pool: the earliest start in a range of tiers that ends at the job's home.</summary>
internal abstract class TierRangeRule : PlacementRule
{
    // On one tier all these rules are Graham's list scheduling.
    public sealed override double CompetitiveRatio(Pool pool) =>
        pool.Tiers.Length == 1 ? 2 - (1.0 / pool.Machines.Length) : RatioOnSeveralTiers(pool);

    public sealed override Choice Choose(Board board, in Job job, int home)
    {
        var machine = board.EarliestMachine(LowestTier(board, job.Duration, home), home, job.Arrival);

        // Where the whole range is paused, any eligible machine is better than none.
        return new Choice(machine != Board.NoMachine ? machine : board.EarliestMachine(0, home, job.Arrival));
    }

    protected abstract int LowestTier(Board board, long duration, int home);

    protected virtual double RatioOnSeveralTiers(Pool pool) => 0;
}

using GosRpc.Scheduling.State;

namespace GosRpc.Scheduling.Policies;

/// <summary>A rule for the paper's setting. M1 is the lower grade, and only it runs the jobs of P1.</summary>
internal abstract class TwoMachineRule : PlacementRule
{
    public sealed override Choice Choose(Board board, in Job job, int home)
    {
        var (m1, m2) = (board.Pool.Tiers[0].Machines[0], board.Pool.Tiers[1].Machines[0]);
        var p = job.Duration;

        // Step 2 of both H1 and H2.
        if (home == 0)
        {
            return new Choice(m1);
        }

        var onM1 = ShareOfM1(p, board.Facts.Machines[m1].Load, board.Facts.Machines[m2].Load, board);
        return onM1 == 0 ? new Choice(m2)
            : onM1 == p ? new Choice(m1)
            : new Choice(m1, m2, Rest: p - onM1);
    }

    /// <summary>How much of a job that may run on either machine goes to M1. The rest follows it on M2.</summary>
    /// <param name="p">The job's duration.</param>
    /// <param name="l1">M1's load before the job.</param>
    /// <param name="l2">M2's load before the job.</param>
    /// <param name="board">Its totals include the job.</param>
    protected abstract long ShareOfM1(long p, long l1, long l2, Board board);
}

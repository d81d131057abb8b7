using GosRpc.Scheduling.Policies;
using GosRpc.Scheduling.State;

namespace GosRpc.Scheduling.Checkpoints;

/// <summary>What holds for every board that real calls can lead to. A checksum alone proves none of it.</summary>
internal static class Invariants
{
    // The promised ratio is a double, and so is its product with the lower bound.
    private const double RoundingAllowance = 1 + 1e-12;

    /// <summary>Null if all hold.</summary>
    public static string? FirstBroken(Board board) =>
        OfTotals(board) ?? OfMachines(board) ?? (board.Facts.WasUpdated ? OfUpdates(board) : OfPolicy(board));

    private static string? OfTotals(Board board)
    {
        var facts = board.Facts;
        var slicesPerJob = board.Pool.Policy is Policy.H2 or Policy.BalancedPreemptive ? 2 : 1;
        var usedMachines = facts.Machines.Count(machine => machine.Load > 0);
        return board.Borrowed[^1] != 0 ? "the loads do not add up to the work submitted"
            : board.Borrowed.Any(borrowed => borrowed < 0) ? "work lies on machines that may not run it"
            : facts.Sequence > board.TotalWork || facts.Sequence * slicesPerJob < usedMachines
                || (Int128)facts.Sequence * facts.LatestOwnEnd < board.TotalWork
                ? "the number of jobs does not fit the work"
            : facts.LatestOwnEnd > (facts.Sequence == 0 ? 0 : facts.LatestTime + facts.HomeWork.Max())
                ? "a job is longer than the work submitted"
            : null;
    }

    private static string? OfMachines(Board board)
    {
        var facts = board.Facts;
        foreach (var machine in facts.Machines)
        {
            var (reportedLoad, reportedTime) = machine.LastReport;
            var unfinished = machine.Load - reportedLoad;
            var latestEnd = facts.LatestTime + machine.Load;
            var broken =
                unfinished < 0 || reportedTime > facts.LatestTime ? "a report does not fit its machine"
                : !facts.WasUpdated && (machine.IsPaused || machine.LastReport != default) ? "an update is unrecorded"
                : (machine.Load == 0) != (machine.LastOwnEnd == 0)
                    || machine.LastOwnEnd > Math.Min(facts.LatestOwnEnd, latestEnd)
                        ? "a last job does not fit its machine"
                : machine.ReadyAt < reportedTime + unfinished || machine.ReadyAt > latestEnd
                    || (unfinished > 0 ? machine.ReadyAt < machine.LastOwnEnd : machine.ReadyAt != reportedTime)
                    ? "a machine's ready time does not fit its load"
                : null;
            if (broken is not null)
            {
                return broken;
            }
        }

        return null;
    }

    private static string? OfUpdates(Board board) =>
        board.Pool.Rule is TwoMachineRule ? $"policy {board.Pool.Rule.Name} takes no machine updates" : null;

    private static string? OfPolicy(Board board)
    {
        var (pool, facts) = (board.Pool, board.Facts);
        var lastTierLoad = facts.Machines[pool.Tiers[^1].Machines[0]].Load;
        var ratio = pool.Rule.CompetitiveRatio(pool);
        var followsRule = pool.Rule switch
        {
            TwoMachineRule when facts.LatestTime > 0 => false,
            H1 => board.Borrowed[0] <= 2 * lastTierLoad,
            H2 => lastTierLoad <= H2.Cap(board),
            BalancedPreemptive => board.Borrowed[0] <= lastTierLoad,
            Dedicated => board.Borrowed.All(borrowed => borrowed == 0),
            Balanced => Enumerable.Range(0, pool.Tiers.Length - 1)
                .All(tier => Balanced.IsWithinBudget(board, tier, board.Borrowed[tier])),
            _ => true,
        };
        var keepsPromise = ratio == 0
            || board.Makespan - facts.LatestTime <= ratio * board.LowerBound * RoundingAllowance;
        return followsRule && keepsPromise && board.Makespan >= board.LowerBound
            ? null
            : $"policy {pool.Rule.Name} cannot have made this schedule";
    }
}

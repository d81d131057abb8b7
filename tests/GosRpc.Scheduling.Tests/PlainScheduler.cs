using System.Numerics;

namespace GosRpc.Scheduling.Tests;

/// <summary>
/// The policies for any pool, straight from the docs: slow, exact, and sharing no code with the library.
/// </summary>
internal sealed class PlainScheduler(Machine[] machines, Policy policy)
{
    private readonly int[] _grades = [.. machines.Select(machine => machine.Grade).Distinct().Order()];
    private readonly long[] _readyAt = new long[machines.Length];
    private readonly List<(Job Job, int Home, int Tier)> _placed = [];

    public (int Machine, long LowerBound) Place(Job job)
    {
        var home = Array.FindLastIndex(_grades, grade => grade <= job.Grade);
        _placed.Add((job, home, home));
        var lowest = policy == Policy.LeastLoaded ? 0 : home;
        while (policy == Policy.Balanced && lowest > 0 && IsWithinBudget(lowest - 1, job.Duration))
        {
            lowest--;
        }

        var chosen = Enumerable.Range(0, machines.Length)
            .Where(machine => TierOf(machine) >= lowest && TierOf(machine) <= home)
            .MinBy(machine => (Math.Max(job.Arrival, _readyAt[machine]), -TierOf(machine), _readyAt[machine], machine));
        _readyAt[chosen] = Math.Max(job.Arrival, _readyAt[chosen]) + job.Duration;
        _placed[^1] = (job, home, TierOf(chosen));

        var byWork = Enumerable.Range(0, _grades.Length)
            .Max(i => (Enumerable.Range(0, i + 1).Sum(W) + K(i) - 1) / K(i));
        return (chosen, Math.Max(byWork, _placed.Max(placed => placed.Job.Arrival + placed.Job.Duration)));
    }

    private bool IsWithinBudget(int i, long p)
    {
        var above = Enumerable.Range(i + 1, _grades.Length - i - 1).ToList();
        var denominator = above.Aggregate(BigInteger.One, (product, j) => product * K(j));
        var spread = above.Aggregate(BigInteger.Zero, (sum, j) => sum + (W(j) * denominator / K(j)));
        var borrowed = _placed.Where(placed => placed.Tier <= i && placed.Home > i).Sum(placed => placed.Job.Duration);
        return 3 * denominator * (borrowed + p) <= 4 * K(i) * spread;
    }

    private int TierOf(int machine) => Array.IndexOf(_grades, machines[machine].Grade);

    private int K(int tier) => machines.Count(machine => machine.Grade <= _grades[tier]);

    private long W(int tier) => _placed.Where(placed => placed.Home == tier).Sum(placed => placed.Job.Duration);
}

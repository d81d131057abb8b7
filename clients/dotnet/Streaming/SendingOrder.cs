namespace GosRpc.Client.Streaming;

internal static class SendingOrder
{
    /// <summary>The positions of the jobs, in the order to send them. Equal jobs keep their order.</summary>
    public static IEnumerable<int> Of(Job[] jobs, JobOrder order, IReadOnlyList<Machine> machines)
    {
        var positions = Enumerable.Range(0, jobs.Length);
        if (order == JobOrder.AsGiven)
        {
            return positions;
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual((int)order, (int)JobOrder.Best, nameof(order));
        int[] tierGrades = [.. machines.Select(machine => machine.Grade).Distinct().Order()];
        return positions
            .OrderBy(position => HomeTier(jobs[position], tierGrades))
            .ThenByDescending(position => jobs[position].Duration);
    }

    /// <summary>The highest tier that may run the job, counted from 1.</summary>
    private static int HomeTier(Job job, int[] tierGrades)
    {
        var index = Array.BinarySearch(tierGrades, job.Grade);
        return index >= 0 ? index + 1 : ~index;
    }
}

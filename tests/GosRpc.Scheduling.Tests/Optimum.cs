namespace GosRpc.Scheduling.Tests;

internal static class Optimum
{
    /// <summary>The least makespan of whole jobs, by trying every assignment.</summary>
    public static long OfWholeJobs(Machine[] machines, IEnumerable<Job> jobs)
    {
        // On one machine the order of arrival is best.
        var ordered = jobs.OrderBy(job => job.Arrival).ToArray();
        var ends = new long[machines.Length];
        return Best(0);

        long Best(int next)
        {
            if (next == ordered.Length)
            {
                return ends.Max();
            }

            var (job, best) = (ordered[next], long.MaxValue);
            for (var machine = 0; machine < machines.Length; machine++)
            {
                if (machines[machine].Grade <= job.Grade)
                {
                    var before = ends[machine];
                    ends[machine] = Math.Max(before, job.Arrival) + job.Duration;
                    best = Math.Min(best, Best(next + 1));
                    ends[machine] = before;
                }
            }

            return best;
        }
    }

    /// <summary>
    /// The least makespan on the paper's pool where jobs may be cut at whole ticks, by trying every cut.
    /// </summary>
    public static long OfCutJobs(Job[] jobs, int flexibleGrade)
    {
        var flexible = jobs.Where(job => job.Grade >= flexibleGrade).Sum(job => job.Duration);
        var total = jobs.Sum(job => job.Duration);
        var byLoad = Enumerable.Range(0, (int)flexible + 1).Min(onM2 => Math.Max(onM2, total - onM2));
        return Math.Max(byLoad, jobs.Max(job => job.Duration));
    }
}

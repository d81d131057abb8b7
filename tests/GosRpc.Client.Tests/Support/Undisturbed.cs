namespace GosRpc.Client.Tests.Support;

/// <summary>The scheduling library as the judge of what came through a server.</summary>
internal static class Undisturbed
{
    /// <summary>Checks that sequences run from 1 without gaps, and that each job got what the policy gives.</summary>
    public static void AssertSame(IEnumerable<PlacedJob> history)
    {
        var scheduler = new Scheduling.Scheduler(Pools.Tiers.Select(m => new Scheduling.Machine(m.Name, m.Grade)));
        foreach (var (job, actual) in history)
        {
            var (sequence, slice, _, makespan, lowerBound) =
                scheduler.Place(new(job.Duration, job.Grade, job.Arrival)).Assignment;
            var expected = new Assignment(
                job.Id ?? actual.JobId,
                sequence,
                [new Slice(Pools.Tiers[slice.Machine].Name, slice.Start, slice.End, slice.Load)],
                makespan,
                lowerBound);
            if (expected != actual)
            {
                Assert.Fail($"Expected {expected}, but got {actual}.");
            }
        }

        Assert.NotEqual(0, scheduler.Sequence);
    }

    public static void AssertSame(IReadOnlyList<Job> jobs, IReadOnlyList<Decision> decisions)
    {
        Assert.Equal(jobs.Count, decisions.Count);
        AssertSame(jobs.Zip(decisions, (job, decision) => new PlacedJob(job, decision.Assignment!)));
    }
}

using GosRpc.Testing;

namespace GosRpc.Scheduling.Tests;

public sealed class VectorTests
{
    public static TheoryData<int, string> Cases =>
        [.. PolicyVector.All.Select((vector, index) => (index, vector.Name))];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Answers_match_the_vectors(int index, string name)
    {
        var vector = PolicyVector.All[index];
        var scheduler =
            new Scheduler(vector.Machines.Select(m => new Machine(m.Name, m.Grade)), vector.PolicyAs<Policy>());

        var answers = vector.Jobs.Select(job => scheduler.Place(new Job(job.Duration, job.Grade, job.Arrival)) switch
        {
            { Rejection: { } rejection } => VectorJob.Refused(rejection.Reason),
            { Assignment: var placed } => VectorJob.Placed(
                placed.Slices().Select(slice => (scheduler.Machines[slice.Machine].Name, slice.Start, slice.End)),
                placed.Makespan,
                placed.LowerBound),
        });

        Assert.Equal(vector.Jobs.Select(job => job.Expected), answers.ToList());
        Assert.True(Math.Abs(vector.Ratio - scheduler.CompetitiveRatio) < 1e-12, name);
    }
}

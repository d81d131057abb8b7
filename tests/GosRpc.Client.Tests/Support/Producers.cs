using System.Collections.Concurrent;

namespace GosRpc.Client.Tests.Support;

/// <summary>Tasks that submit seeded jobs in all three ways until they are stopped, and keep every answer.</summary>
internal sealed class Producers
{
    private const int Burst = 500;

    private readonly ConcurrentQueue<PlacedJob> _answers = [];
    private readonly Task[] _tasks;
    private volatile bool _isStopped;

    /// <summary>Starts three tasks on each scheduler.</summary>
    public Producers(params GosScheduler[] schedulers) =>
        _tasks = [.. Enumerable.Range(0, 3 * schedulers.Length).Select(
            seed => Task.Run(() => ProduceAsync(schedulers[seed / 3], seed)))];

    /// <summary>Waits until this many further jobs have been answered.</summary>
    public async Task AnsweredAsync(int more)
    {
        for (var goal = _answers.Count + more; _answers.Count < goal;)
        {
            var step = Math.Min(goal, _answers.Count + 10_000);
            await Waiting.UntilAsync(() => _answers.Count >= step || _tasks.Any(task => task.IsFaulted));
            await Task.WhenAll(_tasks.Where(task => task.IsFaulted));
        }
    }

    /// <summary>Waits for every job submitted so far, and returns them all by sequence.</summary>
    public async Task<PlacedJob[]> StopAsync()
    {
        _isStopped = true;
        await Task.WhenAll(_tasks).Soon();
        return [.. _answers.OrderBy(placed => placed.Assignment.Sequence)];
    }

    private async Task ProduceAsync(GosScheduler scheduler, int seed)
    {
        var random = new Random(seed);
        long lastSequence = 0;
        while (!_isStopped)
        {
            var jobs = Pools.Jobs(random.Next(1, Burst), random.Next());
            var assignments = (seed % 3) switch
            {
                0 => await Task.WhenAll(jobs.Select(job => scheduler.AssignAsync(job))),
                1 => [.. (await scheduler.AssignAllAsync(jobs)).Select(decision => decision.Assignment!)],
                _ => await scheduler.FeedAsync(jobs.ToAsyncEnumerable()).Select(d => d.Assignment!).ToArrayAsync(),
            };
            Assert.Equal(jobs.Length, assignments.Length);
            foreach (var (job, assignment) in jobs.Zip(assignments))
            {
                Assert.True(assignment.Sequence > lastSequence, "A task's jobs must keep their order.");
                lastSequence = assignment.Sequence;
                _answers.Enqueue(new PlacedJob(job with { Id = assignment.JobId }, assignment));
            }
        }
    }
}

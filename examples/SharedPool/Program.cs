// Two producers feed one shared scheduler. A worker for each machine watches for its jobs, runs them, and reports when
// they really finished. Start `gos serve`, then: dotnet run --project examples/SharedPool [ADDRESS]
using System.Diagnostics;
using GosRpc.Client;

const int JobsPerProducer = 10;

// The large GPU has grade 1: it runs every job, and grade 1 jobs run nowhere else.
Machine[] machines = [new("large", Grade: 1), new("small-1", Grade: 2), new("small-2", Grade: 2)];
var pool = $"example-{Guid.NewGuid():N}";
var clock = new Stopwatch(); // A tick is a millisecond of this clock.
var jobsLeft = 2 * JobsPerProducer;
using var allDone = new CancellationTokenSource();

using var client = new GosClient(args is [var address] ? address : "127.0.0.1:7411");
try
{
    await client.CreateAsync(pool, machines);
    clock.Start();
    Task[] producers = [ProduceAsync("train", grade: 1), ProduceAsync("embed", grade: 2)];
    await Task.WhenAll([.. producers, .. machines.Select(WorkAsync)]);

    var state = await client.GetAsync(pool);
    Console.WriteLine($"{state.Sequence} jobs done after {state.Makespan} ms");
    await client.DeleteAsync(pool);
    return 0;
}
catch (GosException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

async Task ProduceAsync(string producer, int grade)
{
    await using var scheduler = await client.OpenSharedAsync(pool);
    for (var i = 1; i <= JobsPerProducer; i++)
    {
        var estimate = Random.Shared.Next(20, 100);
        var job = new Job(estimate, grade, Arrival: clock.ElapsedMilliseconds, Id: $"{producer}-{i}");
        var assignment = await scheduler.AssignAsync(job);
        Console.WriteLine($"{job.Id} goes to {assignment.Machine}, to start at {assignment.Start} ms");
        await Task.Delay(Random.Shared.Next(40));
    }
}

async Task WorkAsync(Machine machine)
{
    await using var scheduler = await client.OpenSharedAsync(pool);
    try
    {
        // A worker that restarts would pass the last sequence that it finished as afterSequence.
        var jobs = client.WatchAsync(pool, machine: machine.Name, cancellationToken: allDone.Token);
        await foreach (var (job, assignment) in jobs)
        {
            // The real work takes between half and twice its estimate. The report corrects later placements.
            await Task.Delay(Random.Shared.Next((int)job.Duration / 2, (int)job.Duration * 2));
            var now = clock.ElapsedMilliseconds;
            await scheduler.ReportFinishedAsync(assignment.Slices[0], now);
            Console.WriteLine($"{machine.Name} finished {job.Id} at {now} ms, planned for {assignment.End} ms");
            if (Interlocked.Decrement(ref jobsLeft) == 0)
            {
                await allDone.CancelAsync();
            }
        }
    }
    catch (OperationCanceledException) when (allDone.IsCancellationRequested)
    {
        // A watch ends only when it is cancelled.
    }
}

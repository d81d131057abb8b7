// Feeds lines of "ID DURATION GRADE" to a shared scheduler, and prints each assignment.
using GosRpc.Client;

using var client = new GosClient(args[0]);
await using var scheduler = await client.OpenSharedAsync(args[1]);
await foreach (var decision in scheduler.FeedAsync(ReadJobsAsync()))
{
    var placed = decision.Assignment!;
    Console.WriteLine($"{placed.JobId} {placed.Sequence} {placed.Machine} {placed.Start} {placed.End}");
}

static async IAsyncEnumerable<Job> ReadJobsAsync()
{
    using var input = new StreamReader(Console.OpenStandardInput());
    while ((await input.ReadLineAsync())?.Split(' ') is [var id, var duration, var grade])
    {
        yield return new Job(long.Parse(duration), int.Parse(grade), Id: id);
    }
}

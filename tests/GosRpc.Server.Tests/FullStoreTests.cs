namespace GosRpc.Server.Tests;

public sealed class FullStoreTests
{
    [Fact]
    public async Task A_server_that_cannot_write_loses_and_doubles_nothing_and_recovers_by_itself()
    {
        await using var server = await ServerProcess.StartAsync();
        using var client = new StockClient(server.Address);
        using var call = await client.OpenAsync(shared: true);
        var answers = new List<Decision>();

        await LimitFileSizeAsync("500000");
        var failure = await Assert.ThrowsAsync<RpcException>(async () =>
        {
            while (answers.Count < 1_000_000)
            {
                answers.AddRange(await call.PlaceAsync(Jobs(answers.Count, 500)));
            }
        });

        failure.Status.Is(StatusCode.Unavailable, "the store is unavailable");
        Assert.Equal(answers.Count, (await client.GetSchedulerAsync(new() { Name = "pool" })).State.Sequence);
        using var unaffected = await client.OpenAsync();

        await LimitFileSizeAsync("unlimited");
        using var resumed = await client.OpenAsync(shared: true);
        using var model = await client.OpenAsync();
        var resent = new List<Decision>();
        foreach (var jobs in Jobs(0, answers.Count + 1000).Chunk(500))
        {
            resent.AddRange(await resumed.PlaceAsync(jobs));
            Assert.Equal(await model.PlaceAsync(jobs), resent[^jobs.Length..]);
        }

        Assert.NotEmpty(answers);
        Assert.Equal(answers, resent[..answers.Count]);

        async Task LimitFileSizeAsync(string bytes) =>
            Assert.Equal(0,
                (await ChildProcess.RunAsync("prlimit", [$"--pid={server.Process.Id}", $"--fsize={bytes}:"])).ExitCode);
    }
}

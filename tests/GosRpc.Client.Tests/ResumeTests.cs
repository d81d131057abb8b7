using Microsoft.Extensions.Logging;

namespace GosRpc.Client.Tests;

public sealed class ResumeTests(CommonServer server)
{
    [Fact]
    public async Task A_checkpoint_opens_in_another_client_on_another_server()
    {
        var jobs = Pools.Jobs(200);
        byte[] checkpoint;
        Task<IReadOnlyList<Decision>> before;
        await using (var first = await ServerProcess.StartAsync())
        {
            using var client = new GosClient(first.Address);
            await using var scheduler = await client.OpenAsync(Pools.Tiers);
            before = scheduler.AssignAllAsync(jobs[..100]);
            checkpoint = await scheduler.CheckpointAsync();
        }

        await using var resumed = await server.Client.ResumeAsync(checkpoint);

        Assert.Equal(Pools.Tiers, resumed.Machines);
        Undisturbed.AssertSame(jobs, [.. await before, .. await resumed.AssignAllAsync(jobs[100..])]);
        await server.Client.ResumeAsync(checkpoint.AsMemory(..^1)).FailsAsync(StatusCode.InvalidArgument);
        await server.Client.ResumeAsync(default).FailsAsync(StatusCode.InvalidArgument);
    }

    [Fact]
    public async Task A_feed_outlives_a_server_that_shuts_down()
    {
        await using var replaceable = await ReplaceableServer.StartAsync();
        using var client = new GosClient(replaceable.Address);
        await using var scheduler = await client.OpenAsync(Pools.Tiers);
        var producers = new Producers(scheduler);

        await producers.AnsweredAsync(5_000);
        await replaceable.ReplaceAsync(Signal.Terminate);
        await producers.AnsweredAsync(5_000);

        Undisturbed.AssertSame(await producers.StopAsync());
    }

    [Fact]
    public async Task A_connection_that_goes_silent_is_replaced()
    {
        var name = await server.CreateAsync();
        await using var proxy = new TcpProxy(server.Address);
        using var client = new GosClient(proxy.Address, new() { ResponseTimeout = TimeSpan.FromSeconds(6) });
        await using var scheduler = await client.OpenSharedAsync(name);
        await using var watch = client.WatchAsync(name).GetAsyncEnumerator();
        Assert.Equal(await scheduler.AssignAsync(Pools.Job), (await watch.NextAsync()).Assignment);

        proxy.GoSilent();

        var second = await scheduler.AssignAsync(Pools.Job).Soon();
        Assert.Equal(2, second.Sequence);
        Assert.Equal(second, (await watch.NextAsync()).Assignment);
        Assert.True(proxy.Accepted > 1);
    }

    [Fact]
    public async Task Giving_up_fails_every_waiting_call_with_the_cause_and_logs_the_attempts()
    {
        var name = await server.CreateAsync();
        var proxy = new TcpProxy(server.Address);
        var log = new RecordingLogger();
        using var logging = LoggerFactory.Create(builder => builder.AddProvider(log));
        using var client = new GosClient(
            proxy.Address, new() { ReconnectTimeout = TimeSpan.FromSeconds(2), LoggerFactory = logging });
        await using var scheduler = await client.OpenAsync(Pools.Tiers);

        await proxy.DisposeAsync();

        Task[] calls =
        [
            scheduler.AssignAsync(Pools.Job),
            scheduler.AssignAllAsync(Pools.Jobs(20_000)),
            scheduler.FeedAsync(Pools.Jobs(10).ToAsyncEnumerable()).ToListAsync().AsTask(),
            scheduler.CheckpointAsync(),
            client.GetAsync(name),
            client.WatchAsync(name).ToListAsync().AsTask(),
        ];
        foreach (var call in calls)
        {
            var error = await call.FailsAsync(StatusCode.Unavailable);
            Assert.StartsWith($"Gave up on {proxy.Address}: ", error.Message);
            Assert.NotNull(error.InnerException);
        }

        Assert.Contains(log.Lines, line => line.StartsWith($"Trying {proxy.Address} again", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Disposal_does_not_wait_for_a_server_when_no_caller_does()
    {
        var proxy = new TcpProxy(server.Address);
        using var client = new GosClient(proxy.Address, new() { ReconnectTimeout = Timeout.InfiniteTimeSpan });
        var scheduler = await client.OpenAsync(Pools.Tiers);
        await scheduler.AssignAsync(Pools.Job);
        await proxy.DisposeAsync();
        using var cancel = new CancellationTokenSource();
        var call = scheduler.AssignAsync(Pools.Job, cancel.Token);
        var disposal = scheduler.DisposeAsync().AsTask();

        await cancel.CancelAsync();

        await disposal.Soon();
        Assert.True(call.IsCanceled);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => scheduler.DescribeAsync());
    }
}

using Reason = GosRpc.V1.Rejection.Types.Reason;

namespace GosRpc.Server.Tests;

public sealed class SharedSchedulerTests
{
    [Fact]
    public async Task Creating_again_returns_the_same_scheduler_unless_the_spec_differs()
    {
        await using var server = await TestServer.StartAsync();
        var client = server.Client;

        var created = await client.CreateAsync();

        Assert.Equal(created, await client.CreateAsync(spec: Spec(Policy.Balanced)));
        Assert.Equal(created, (await client.GetSchedulerAsync(new() { Name = "pool" })).State);
        (await client.CreateSchedulerAsync(new() { Name = "pool", Spec = Spec(Policy.H1) }).FailureAsync())
            .Is(StatusCode.AlreadyExists, "'pool'");
        (await client.CreateSchedulerAsync(new() { Name = "pool", Spec = Pool(2, 2) }).FailureAsync())
            .Is(StatusCode.AlreadyExists, "'pool'");
        (await client.CreateSchedulerAsync(new() { Name = "new" }).FailureAsync())
            .Is(StatusCode.InvalidArgument, "spec is missing");
    }

    [Theory]
    [InlineData("", StatusCode.InvalidArgument)]
    [InlineData("a b", StatusCode.InvalidArgument)]
    [InlineData("é\n", StatusCode.InvalidArgument)]
    [InlineData("x'; DROP TABLE gos_schedulers; --", StatusCode.InvalidArgument)]
    [InlineData("Pool", StatusCode.NotFound)]
    public async Task Every_call_checks_its_name(string name, StatusCode code)
    {
        await using var server = await TestServer.StartAsync();
        var client = server.Client;
        await client.CreateAsync();
        using var watch = client.Watch(new() { Name = name });

        Status[] statuses =
        [
            await client.GetSchedulerAsync(new() { Name = name }).FailureAsync(),
            await client.DeleteSchedulerAsync(new() { Name = name }).FailureAsync(),
            await client.AssignAsync(new() { Name = name }).FailureAsync(),
            await client.UpdateMachineAsync(new() { Name = name, Update = Pause("m1").Update }).FailureAsync(),
            await watch.ResponseStream.EndAsync(),
        ];

        Assert.All(statuses, status => status.Is(code, code == StatusCode.NotFound ? "'Pool'" : "name is"));
    }

    [Fact]
    public async Task Lists_come_in_pages_without_machines()
    {
        await using var server = await TestServer.StartAsync();
        var names = Enumerable.Range(100, 102).Select(n => $"s{n}").ToList();
        await Task.WhenAll(names.Select(name => server.Client.CreateAsync(name)));

        var first = await server.Client.ListSchedulersAsync(new());
        var last = await server.Client.ListSchedulersAsync(new() { PageToken = first.NextPageToken, PageSize = 2 });

        Assert.Equal(names, first.Schedulers.Concat(last.Schedulers).Select(state => state.Name));
        Assert.Equal("", last.NextPageToken);
        Assert.All(first.Schedulers, state => Assert.Empty(state.Machines));
        Assert.Equal(
            102, (await server.Client.ListSchedulersAsync(new() { PageSize = int.MaxValue })).Schedulers.Count);
        (await server.Client.ListSchedulersAsync(new() { PageSize = -1 }).FailureAsync())
            .Is(StatusCode.InvalidArgument, "page_size");
        (await server.Client.ListSchedulersAsync(new() { PageToken = "\0" }).FailureAsync())
            .Is(StatusCode.InvalidArgument, "page_token");
    }

    [Fact]
    public async Task Single_calls_and_streams_share_one_scheduler()
    {
        await using var server = await TestServer.StartAsync();
        var client = server.Client;
        using var call = await client.OpenAsync(shared: true);
        var first = (await call.PlaceAsync(Job("a")))[0];

        var paused = await client.UpdateMachineAsync(new() { Name = "pool", Update = Pause("m1").Update });
        var assigned = await client.AssignAsync(
            new() { Name = "pool", Jobs = { Job("a"), Job("a", 6), Job(""), Job("b", grade: 1), Job("b") } });

        Assert.True(paused.Machine.Paused);
        Assert.Equal(first, assigned.Decisions[0]);
        Assert.Equal([null, Reason.IdConflict, Reason.Invalid, Reason.NoEligibleMachine, null],
            assigned.Decisions.Select(d => d.Rejection?.Reason));
        var described = await call.AskAsync(DescribeRequest);
        Assert.Equal((2, true), (described.State.Sequence, described.Checkpoint.IsEmpty));
        (await client.UpdateMachineAsync(new() { Name = "pool" }).FailureAsync())
            .Is(StatusCode.InvalidArgument, "update is missing");
        (await client.UpdateMachineAsync(new() { Name = "pool", Update = Progress("m1", 1, 1).Update }).FailureAsync())
            .Is(StatusCode.InvalidArgument, "load is 1");
        (await client.AssignAsync(new() { Name = "pool", Jobs = { Jobs(0, 4097) } }).FailureAsync())
            .Is(StatusCode.InvalidArgument, "jobs has over 4096");
    }

    [Fact]
    public async Task Deleting_ends_idle_streams_and_watches()
    {
        await using var server = await TestServer.StartAsync();
        using var call = await server.Client.OpenAsync(shared: true);
        using var watch = server.Client.Watch(new() { Name = "pool" });
        var uid = (await watch.ResponseStream.NextAsync()).Uid;

        await server.Client.DeleteSchedulerAsync(new() { Name = "pool" });

        (await call.EndAsync()).Is(StatusCode.NotFound, "was deleted");
        (await watch.ResponseStream.EndAsync()).Is(StatusCode.NotFound, "was deleted");
        await server.Client.CreateAsync();
        using var resumed = server.Client.Watch(new() { Name = "pool", Uid = uid });
        (await resumed.ResponseStream.EndAsync()).Is(StatusCode.NotFound, "another uid");
    }

    [Fact]
    public async Task A_server_without_a_store_says_so()
    {
        await using var server = await TestServer.StartAsync(options => options.DataDirectory = null);

        (await server.Client.ListSchedulersAsync(new()).FailureAsync())
            .Is(StatusCode.FailedPrecondition, "private schedulers only");
    }
}

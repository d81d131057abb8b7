using GosRpc.Server.Hosting;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace GosRpc.Server.Tests;

public sealed class LifetimeTests
{
    [Fact]
    public async Task Sigterm_ends_every_stream_as_unavailable_and_all_that_was_stored_was_answered()
    {
        using var data = new TempDirectory();
        await using var server = await ServerProcess.StartAsync("--data", data.Path);
        using var client = new StockClient(server.Address);
        using var idle = await client.OpenAsync();
        using var unopened = client.Start();
        using var busy = await client.OpenAsync(shared: true);
        using var watch = client.Watch(new() { Name = "pool" });
        await watch.ResponseStream.NextAsync();
        var otherEnds = Task.WhenAll(idle.EndAsync(), unopened.EndAsync(), watch.ResponseStream.EndAsync());
        using var window = new SemaphoreSlim(20);
        var sending = Record.ExceptionAsync(async () =>
        {
            for (var n = 0; ; n++)
            {
                await window.WaitAsync();
                await busy.SendAsync(Submit(Jobs(n * 10, 10)));
            }
        });

        var answered = (await busy.ReadAsync()).Decisions.Decisions_.Count;
        server.Process.Send(Signal.Terminate);
        var end = await Assert.ThrowsAsync<RpcException>(async () =>
        {
            while (true)
            {
                answered += (await busy.ReadAsync()).Decisions.Decisions_.Count;
                window.Release();
            }
        });

        Status[] statuses = [end.Status, .. await otherEnds];
        Assert.All(statuses, status => status.Is(StatusCode.Unavailable, "shutting down"));
        Assert.Equal(0, (await server.Process.WaitAsync()).ExitCode);
        window.Release();
        await sending;
        await using var restarted = await ServerProcess.StartAsync("--data", data.Path);
        using var reader = new StockClient(restarted.Address);
        Assert.Equal(answered, (await reader.GetSchedulerAsync(new() { Name = "pool" })).State.Sequence);
    }

    [Fact]
    public async Task A_client_that_does_not_read_is_cut_off_at_shutdown()
    {
        await using var server = await TestServer.StartAsync();
        using var stalled = await server.Client.OpenAsync(spec: Pool(4096, 2, nameLength: 253));
        for (var n = 0; n < 50; n++)
        {
            await stalled.SendAsync(DescribeRequest);
        }

        await stalled.ReadAsync();
        server.App.Lifetime.StopApplication();

        await Eventually.TrueAsync(() => server.OpenStreams == 0);
        await server.App.StopAsync().WaitAsync(ChildProcess.Patience);
        Assert.NotEqual(StatusCode.OK, (await stalled.EndAsync()).StatusCode);
    }

    [Fact]
    public async Task What_a_broken_stream_left_waiting_cannot_undo_what_its_caller_does_next()
    {
        var gone = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var server = await TestServer.StartAsync();
        using var call = await server.Client.OpenAsync(shared: true);
        var store = server.App.Services.GetRequiredService<StoreHost>().Store!;
        var scheduler = (await store.FindAsync("pool"))!.Shared;
        var holding = store.RunAsync(scheduler, new(), default, _ => gone.Task.Wait(ChildProcess.Patience));
        await call.SendAsync(Pause("m1"));

        // The server reads a connection's frames in order, so by this answer the pause has arrived.
        await server.Client.ListSchedulersAsync(new());
        call.Dispose();
        await Eventually.TrueAsync(() => server.OpenStreams == 0);
        gone.SetResult();

        await holding;
        using var next = await server.Client.OpenAsync(shared: true);
        Assert.False((await next.AskAsync(DescribeRequest)).State.Machines[0].Paused);
    }

    [Fact]
    public async Task Pings_free_the_streams_of_a_client_that_vanished_and_spare_a_silent_one()
    {
        await using var server = await TestServer.StartAsync(adjust: host => host.WebHost.ConfigureKestrel(kestrel =>
        {
            // A quarter of the real waits. Without pings they are infinite, and so is a quarter of them.
            kestrel.Limits.Http2.KeepAlivePingDelay /= 4;
            kestrel.Limits.Http2.KeepAlivePingTimeout /= 4;
        }));
        using var silent = await server.Client.OpenAsync();
        await using var proxy = new TcpProxy(server.Address);
        using var vanishing = new StockClient(proxy.Address);
        using var call = await vanishing.OpenAsync(shared: true);
        using var watch = vanishing.Watch(new() { Name = "pool" });
        await watch.ResponseStream.NextAsync();
        Assert.Equal(3, server.OpenStreams);

        proxy.GoSilent();

        await Eventually.TrueAsync(() => server.OpenStreams == 1);
        Assert.NotNull((await silent.PlaceAsync(Job("still here")))[0].Assignment);
    }
}

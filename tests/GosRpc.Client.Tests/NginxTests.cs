using Grpc.Core;
using Grpc.Net.Client;

namespace GosRpc.Client.Tests;

/// <summary>A real nginx runs examples/nginx.conf, changed only in its three ports.</summary>
public sealed class NginxTests : IAsyncLifetime
{
    private static readonly GosClientOptions _noRetries = new() { ReconnectTimeout = TimeSpan.Zero };

    private readonly TempDirectory _prefix = new();
    private readonly int _port = Loopback.FreePort();
    private ReplaceableServer[] _servers = [];
    private ChildProcess _nginx = null!;

    private string Address => $"http://127.0.0.1:{_port}";

    [Fact]
    public async Task Streams_spread_over_both_servers_and_move_when_one_is_lost()
    {
        using var client = new GosClient(Address);
        await using var one = await client.OpenAsync(Pools.Tiers);
        await using var other = await client.OpenAsync(Pools.Tiers);
        Producers[] producers = [new(one), new(other)];
        await Task.WhenAll(producers.Select(tasks => tasks.AnsweredAsync(5_000)));
        Assert.Equal([1, 1], _servers.Select(server => server.Proxy.Accepted));

        await _servers[0].DisposeAsync();
        _servers = _servers[1..];

        await Task.WhenAll(producers.Select(tasks => tasks.AnsweredAsync(5_000)));
        Assert.All(await Task.WhenAll(producers.Select(tasks => tasks.StopAsync())), Undisturbed.AssertSame);
        Assert.Equal(2, _servers[0].Proxy.Accepted);
    }

    [Fact]
    public async Task One_stream_carries_over_thirty_megabytes_without_a_break()
    {
        using var client = new GosClient(Address, _noRetries);
        await using var scheduler = await client.OpenAsync(Pools.Tiers);
        var jobs = AsyncEnumerable.Repeat(Pools.Job with { Id = new string('x', 256) }, 125_000);

        var placed = await scheduler.FeedAsync(jobs).CountAsync(decision => decision.IsAssigned).AsTask().Soon();

        Assert.Equal(125_000, placed);
        Assert.InRange(_servers.Max(server => server.Proxy.BytesToServer), 32_000_000, 40_000_000);
    }

    [Fact]
    public async Task Heartbeats_keep_a_stream_open_through_a_silence_that_ends_a_stock_clients()
    {
        // The keep-alive pings of gos serve would reset nginx's timers. The relay, like a second proxy, sends none.
        await using var relay = await Relay.StartAsync(_servers[0].Proxy.Target);
        Array.ForEach(_servers, server => server.Proxy.Target = relay.Address);
        using var client = new GosClient(Address, _noRetries);
        await using var scheduler = await client.OpenAsync(Pools.Pair);
        using var channel = GrpcChannel.ForAddress(Address);
        using var stock = new V1.SchedulerService.SchedulerServiceClient(channel).Schedule();
        var spec = new V1.SchedulerSpec { Machines = { new V1.Machine { Name = "m", Grade = 1 } } };
        await stock.RequestStream.WriteAsync(new() { Open = new() { Spec = spec } });
        Assert.True(await stock.ResponseStream.MoveNext());

        await Assert.ThrowsAsync<RpcException>(() => stock.ResponseStream.MoveNext().Soon());

        Assert.Equal(1, (await scheduler.AssignAsync(Pools.Job)).Sequence);
        Assert.Contains(0, relay.Submits);
    }

    public async ValueTask InitializeAsync()
    {
        _servers = await Task.WhenAll(ReplaceableServer.StartAsync(), ReplaceableServer.StartAsync());
        var config = await File.ReadAllTextAsync(Repository.PathOf("examples/nginx.conf"));
        string[] addresses = [Address, _servers[0].Address, _servers[1].Address];
        foreach (var (port, address) in Enumerable.Range(7410, 3).Zip(addresses))
        {
            Assert.Contains($":{port} ", config);
            config = config.Replace($":{port} ", $":{new Uri(address).Port} ");
        }

        _nginx = new ChildProcess(
            File.Exists("/usr/sbin/nginx") ? "/usr/sbin/nginx" : "nginx",
            ["-p", _prefix.Path, "-c", _prefix.Write("nginx.conf", config)]);

        // nginx writes this file once it listens.
        await Waiting.UntilAsync(() => File.Exists(_prefix.PathOf("nginx.pid")));
    }

    public async ValueTask DisposeAsync()
    {
        await _nginx.DisposeAsync();
        foreach (var server in _servers)
        {
            await server.DisposeAsync();
        }

        _prefix.Dispose();
    }
}

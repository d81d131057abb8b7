using GosRpc.Benchmarks.Clients;
using GosRpc.Benchmarks.Measuring;
using GosRpc.Testing;
using Grpc.Net.Client;
using static GosRpc.Benchmarks.Sections.Throughput;

namespace GosRpc.Benchmarks.Sections;

internal static class SharedThroughput
{
    public static async Task RunAsync()
    {
        await using var servers = new Servers();
        var (embedded, database) = (await servers.GosAsync(), await servers.PostgresAsync());
        ServerProcess[] replicas =
            [await servers.GosAsync("--database", database), await servers.GosAsync("--database", database)];
        using var redisScheduler = new RedisScheduler(await servers.RedisAsync(durable: true));
        using var lockStep = await StockStream.OpenAsync(GrpcChannel.ForAddress(embedded.Address), "lock-step");

        var redis = Rated("Redis, durable, 256 deep", redisScheduler.PipelineAsync);
        var sqlite = await PipelinedAsync("SQLite", [embedded], randomIds: false);
        var postgres = await PipelinedAsync("PostgreSQL, two replicas", replicas, randomIds: false);
        await Rounds.RunAsync(
            "Shared scheduler, 256 jobs a request",
            [Unit],
            [
                redis,
                sqlite,
                Rated("SQLite, one request in flight", isRunning =>
                    lockStep.PipelineAsync(isRunning, Workload.JobsPerRequest, 1)),
                await PipelinedAsync("SQLite, random ids", [embedded], randomIds: true),
                postgres,
                await PipelinedAsync("PostgreSQL, two replicas, random ids", replicas, randomIds: true),
            ]);

        Targets.AtLeast("Shared on SQLite, × durable Redis", sqlite[0] / redis[0], must: 1.5, aim: 3);
        Targets.AtLeast(
            "Shared on PostgreSQL, two replicas, × durable Redis", postgres[0] / redis[0], must: 0.4, aim: 1);
    }

    /// <summary>A stream to each server, all on one scheduler.</summary>
    private static async Task<Contender> PipelinedAsync(string name, ServerProcess[] servers, bool randomIds)
    {
        var streams = await Task.WhenAll(servers.Select(server =>
            StockStream.OpenAsync(GrpcChannel.ForAddress(server.Address), randomIds ? "random" : "counted")));
        foreach (var stream in randomIds ? streams : [])
        {
            stream.Ids = _ => $"{Guid.NewGuid()}";
        }

        return Rated(name, async isRunning =>
            (await Task.WhenAll(streams.Select(stream => stream.PipelineAsync(isRunning)))).Sum());
    }
}

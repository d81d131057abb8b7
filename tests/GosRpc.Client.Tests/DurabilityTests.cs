namespace GosRpc.Client.Tests;

/// <summary>Shared schedulers lose, change and double nothing when real processes die under load.</summary>
public sealed class DurabilityTests
{
    private const string Name = "pool";
    private const int JobsBetweenFaults = 5_000;

    [Fact]
    public async Task A_server_on_SQLite_is_killed_three_times()
    {
        await using var server = await ReplaceableServer.StartAsync();

        await AssertSurvivesAsync(
            [server.Address, server.Address],
            [server.KillAndReplaceAsync, server.KillAndReplaceAsync, server.KillAndReplaceAsync]);
    }

    [Fact]
    public async Task One_of_two_replicas_is_killed()
    {
        await using var postgres = await PostgresServer.StartAsync();
        var database = await postgres.CreateDatabaseAsync();
        await using var doomed = await ServerProcess.StartAsync("--database", database);
        await using var survivor = await ServerProcess.StartAsync("--database", database);
        await using var balancer = new TcpProxy(doomed.Address);

        await AssertSurvivesAsync([balancer.Address, survivor.Address], [KillAsync]);

        async Task KillAsync()
        {
            balancer.Target = survivor.Address;
            await doomed.DisposeAsync();
        }
    }

    [Fact]
    public async Task PostgreSQL_crashes_and_restarts_under_two_replicas()
    {
        await using var postgres = await PostgresServer.StartAsync();
        var database = await postgres.CreateDatabaseAsync();
        await using var one = await ServerProcess.StartAsync("--database", database);
        await using var other = await ServerProcess.StartAsync("--database", database);

        await AssertSurvivesAsync([one.Address, other.Address], [RestartAsync, RestartAsync]);

        async Task RestartAsync()
        {
            await postgres.CrashAsync();
            await postgres.RestartAsync();
        }
    }

    /// <summary>
    /// Producers on both addresses and a watcher on the first live through the faults. Then what the producers heard,
    /// what the watcher saw and what is stored must all be the schedule that the policy gives.
    /// </summary>
    private static async Task AssertSurvivesAsync(string[] addresses, Func<Task>[] faults)
    {
        using var first = new GosClient(addresses[0]);
        using var second = new GosClient(addresses[1]);
        await first.CreateAsync(Name, Pools.Tiers);
        await using var one = await first.OpenSharedAsync(Name);
        await using var other = await second.OpenSharedAsync(Name);
        var watching = first.WatchAsync(Name).TakeWhile(placed => placed.Job.Id != "end").ToArrayAsync().AsTask();
        var producers = new Producers(one, other);
        foreach (var fault in faults)
        {
            await producers.AnsweredAsync(JobsBetweenFaults);
            await fault();
        }

        await producers.AnsweredAsync(JobsBetweenFaults);
        var answers = await producers.StopAsync();

        Assert.Equal(answers.Length + 1, (await one.AssignAsync(Pools.Job with { Id = "end" })).Sequence);
        var stored = await second.WatchAsync(Name).Take(answers.Length).ToArrayAsync().AsTask().Soon();
        Undisturbed.AssertSame(stored);
        Assert.Equal(stored, answers);
        Assert.Equal(stored, await watching.Soon());
        Assert.Equal(stored.Length, stored.DistinctBy(placed => placed.Job.Id).Count());
    }
}

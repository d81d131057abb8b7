using System.Globalization;

namespace GosRpc.Client.Tests;

public sealed class ChaosTests(ITestOutputHelper output)
{
    private const int Faults = 40;
    private const int FaultsPerKill = 8;

    /// <summary>No answer is shorter, so all faults fire before the last job.</summary>
    private const int BytesPerAnswer = 25;

    [Fact]
    public async Task Cuts_and_kills_change_no_answer_of_a_private_scheduler()
    {
        var jobs = int.Parse(
            Environment.GetEnvironmentVariable("GOSRPC_CHAOS_JOBS") ?? "100000", CultureInfo.InvariantCulture);
        await using var server = await ReplaceableServer.StartAsync();
        using var client = new GosClient(server.Address);
        await using var scheduler = await client.OpenAsync(Pools.Tiers);
        var random = new Random(2006);
        for (var fault = 1; fault <= Faults; fault++)
        {
            // Every fifth comes so soon after the one before that it hits the replay.
            var bytes = random.NextInt64(fault % 5 == 0 ? 5_000 : 2L * BytesPerAnswer * jobs / Faults);
            server.Proxy.CutAfter(bytes, fault % FaultsPerKill == 0 ? server.KillAndReplaceAsync : null);
        }

        var producers = new Producers(scheduler, scheduler);
        await producers.AnsweredAsync(jobs);
        var answers = await producers.StopAsync();

        Assert.Equal(0, server.Proxy.QueuedFaults);
        Undisturbed.AssertSame(answers);
        Assert.Equal(answers.Length, (await scheduler.DescribeAsync()).Sequence);
        output.WriteLine($"{answers.Length} jobs, {Faults} cuts, {Faults / FaultsPerKill} of them with a kill");
    }
}

namespace GosRpc.Client.Tests;

public sealed class AssignTests(CommonServer server)
{
    [Fact]
    public async Task A_job_gets_its_machine_and_times()
    {
        await using var scheduler = await server.Client.OpenAsync(Pools.Pair);

        var assignment = await scheduler.AssignAsync(new Job(Duration: 30, Grade: 2, Arrival: 7, Id: "first"));

        Assert.Equal(new Assignment("first", 1, [new Slice("m2", 7, 37, 30)], 37, 37), assignment);
        Assert.Equal(("m2", 7, 37), (assignment.Machine, assignment.Start, assignment.End));
        Assert.Contains("Machine = m2", assignment.ToString());
        Assert.Equal(Pools.Pair, scheduler.Machines);
        Assert.Equal(Policy.Balanced, scheduler.Policy);
    }

    [Fact]
    public async Task Many_tasks_each_get_the_answers_to_their_own_jobs()
    {
        await using var scheduler = await server.Client.OpenAsync(Pools.Tiers);
        var producers = new Producers(scheduler, scheduler, scheduler);

        await producers.AnsweredAsync(30_000);

        Undisturbed.AssertSame(await producers.StopAsync());
    }

    [Fact]
    public async Task A_rejection_is_typed_and_spares_the_jobs_around_it()
    {
        await using var scheduler = await server.Client.OpenAsync(Pools.Pair);

        var before = scheduler.AssignAsync(Pools.Job);
        var bad = scheduler.AssignAsync(new Job(Duration: -4, Grade: 2));
        var after = scheduler.AssignAsync(Pools.Job);

        var error = await Assert.ThrowsAsync<RejectedException>(() => bad);
        Assert.Equal(RejectionReason.Invalid, error.Reason);
        Assert.Contains("-4", error.Message);
        Assert.Equal((1, 2), ((await before).Sequence, (await after).Sequence));
    }

    [Fact]
    public async Task Text_that_cannot_travel_is_refused_alone()
    {
        await using var scheduler = await server.Client.OpenAsync(Pools.Pair);
        Job[] jobs = [Pools.Job, Pools.Job with { Id = "half \ud83d" }, Pools.Job with { Id = "whole 😀" }];

        var listed = await scheduler.AssignAllAsync(jobs);
        var fed = await scheduler.FeedAsync(jobs.ToAsyncEnumerable()).ToListAsync();
        var pause = await Assert.ThrowsAsync<RejectedException>(() => scheduler.PauseAsync(new string('m', 5_000_000)));

        Assert.All([listed, fed], decisions =>
        {
            Assert.Equal([null, RejectionReason.Invalid, null], decisions.Select(d => d.Rejection?.Reason));
            Assert.Equal(jobs.Select(job => job.Id ?? ""), decisions.Select(decision => decision.JobId));
        });
        Assert.Equal(RejectionReason.Invalid, pause.Reason);
        Assert.Equal(4, (await scheduler.DescribeAsync()).Sequence);
    }

    [Fact]
    public async Task The_best_order_goes_by_home_tier_and_not_by_grade()
    {
        await using var scheduler = await server.Client.OpenAsync([new("a", 1), new("b", 5)]);
        Job[] jobs = [new(9, 5), new(1, 1), new(3, 4), new(3, 2), new(10, 9)];

        var decisions = await scheduler.AssignAllAsync(jobs, JobOrder.Best);

        Assert.Equal([5, 3, 1, 2, 4], decisions.Select(decision => decision.Assignment!.Sequence));
        Assert.Empty(await scheduler.AssignAllAsync([], JobOrder.Best));
    }

    [Fact]
    public async Task A_caller_that_blocks_holds_up_nobody()
    {
        await using var scheduler = await server.Client.OpenAsync(Pools.Pair);

        // Off the test's context, a continuation runs on whichever thread completes its task.
        await Task.Run(async () =>
        {
            for (var round = 0; round < 50; round++)
            {
                await scheduler.AssignAsync(Pools.Job);
                var (first, second) = (scheduler.AssignAsync(Pools.Job), scheduler.AssignAsync(Pools.Job));
                var third = scheduler.AssignAsync(Pools.Job);
                Block(first);
                await second;
                Block(third);
            }

            await scheduler.AssignAsync(Pools.Job);
            Block(scheduler.DisposeAsync().AsTask());
        });

        static void Block(Task task) => Assert.True(task.Wait(ChildProcess.Patience));
    }

    [Fact]
    public async Task A_client_holds_more_streams_than_one_connection_allows()
    {
        using var client = new GosClient(server.Address);
        var schedulers = await Task.WhenAll(Enumerable.Range(0, 250).Select(_ => client.OpenAsync(Pools.Pair))).Soon();

        var assignments = await Task.WhenAll(schedulers.Select((s, i) => s.AssignAsync(new Job(i + 1, 2)))).Soon();

        Assert.Equal(Enumerable.Range(1, 250).Select(i => (1L, (long)i)), assignments.Select(a => (a.Sequence, a.End)));
        await Task.WhenAll(schedulers.Select(scheduler => scheduler.DisposeAsync().AsTask())).Soon();
    }

    [Fact]
    public async Task A_bad_pool_is_refused_with_the_servers_reason()
    {
        var error = await server.Client.OpenAsync([new("twin", 1), new("twin", 2)])
            .FailsAsync(StatusCode.InvalidArgument);

        Assert.Contains("twin", error.Message);
    }
}

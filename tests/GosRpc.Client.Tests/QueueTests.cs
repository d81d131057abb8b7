namespace GosRpc.Client.Tests;

/// <summary>What happens to calls between their start and their answer.</summary>
public sealed class QueueTests(CommonServer server) : RelayTest(server)
{
    [Fact]
    public async Task Jobs_beyond_the_pending_limit_wait_and_then_travel_together()
    {
        var scheduler = await OpenAsync(new() { MaxPendingJobs = 100 });
        var jobs = Pools.Jobs(350);
        Relay.Hold();

        var first = scheduler.AssignAllAsync(jobs[..100]);
        var rest = jobs[100..].Select(job => scheduler.AssignAsync(job)).ToArray();
        await Waiting.UntilAsync(() => Relay.Submits.Length > 0);
        Assert.Equal([100], Relay.Submits);
        Relay.Release();

        Undisturbed.AssertSame(jobs, [.. await first, .. (await Task.WhenAll(rest)).Select(a => new Decision(a))]);
        Assert.Equal([100, 100, 100, 50], Relay.Submits);
    }

    [Fact]
    public async Task Cancelling_withdraws_a_waiting_job_but_not_one_that_was_sent()
    {
        var scheduler = await OpenAsync(new() { MaxPendingJobs = 3 });
        using var cancel = new CancellationTokenSource();
        Relay.Hold();
        var sent = scheduler.AssignAllAsync([Pools.Job, Pools.Job, Pools.Job], cancellationToken: cancel.Token);
        var waiting = scheduler.AssignAsync(Pools.Job, cancel.Token);
        var kept = scheduler.AssignAsync(Pools.Job);
        var pause = scheduler.PauseAsync("big", cancel.Token);

        await cancel.CancelAsync();

        foreach (var call in new Task[] { sent, waiting, pause, scheduler.AssignAsync(Pools.Job, cancel.Token) })
        {
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call.Soon());
        }

        Relay.Release();
        Assert.Equal(4, (await kept).Sequence);
        var state = await scheduler.DescribeAsync();
        Assert.Equal(4, state.Sequence);
        Assert.DoesNotContain(state.Machines, machine => machine.IsPaused);
    }

    [Fact]
    public async Task Disposal_waits_for_outstanding_answers_even_across_a_break()
    {
        var scheduler = await OpenAsync();
        Relay.Hold();
        Relay.FailDecisions(StatusCode.Unavailable, times: 1);
        var calls = Pools.Jobs(20).Select(job => scheduler.AssignAsync(job)).ToArray();

        var disposal = scheduler.DisposeAsync().AsTask();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => scheduler.AssignAsync(Pools.Job));
        Assert.False(disposal.IsCompleted);
        Relay.Release();
        await disposal.Soon();

        Assert.All(calls, call => Assert.True(call.IsCompletedSuccessfully));
        Assert.Equal(2, Relay.Opens);
        await scheduler.DisposeAsync().AsTask().Soon();
    }

    [Fact]
    public async Task Disposal_stops_waiting_for_a_feed_that_is_then_cancelled()
    {
        var scheduler = await OpenAsync(new() { MaxPendingJobs = 2 });
        using var cancel = new CancellationTokenSource();
        var submitted = new TaskCompletionSource();
        Relay.Hold();
        var sent = scheduler.AssignAllAsync([Pools.Job, Pools.Job]);
        var feed = scheduler.FeedAsync(OneJob().ToAsyncEnumerable(), cancel.Token).ToListAsync().AsTask();
        await submitted.Task.Soon();

        var disposal = scheduler.DisposeAsync().AsTask();
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => feed.Soon());
        Relay.Release();

        await disposal.Soon();
        Assert.Equal(2, (await sent).Count);
        Assert.Equal([2], Relay.Submits);

        IEnumerable<Job> OneJob()
        {
            yield return Pools.Job;
            submitted.SetResult();
        }
    }

    [Fact]
    public async Task Disposing_the_client_ends_waiting_calls_at_once()
    {
        var scheduler = await OpenAsync();
        Relay.Hold();
        Task[] calls = [scheduler.AssignAsync(Pools.Job), scheduler.AssignAsync(Pools.Job), scheduler.DescribeAsync()];

        Client.Dispose();

        foreach (var call in calls.Append(Client.OpenAsync(Pools.Pair)))
        {
            await Assert.ThrowsAsync<ObjectDisposedException>(() => call.Soon());
        }

        await scheduler.DisposeAsync().AsTask().Soon();
    }

    [Fact]
    public async Task A_response_that_lacks_a_decision_fails_the_calls_and_is_not_retried()
    {
        var scheduler = await OpenAsync();
        Relay.OnResponse = response =>
        {
            response.Decisions.Decisions_.RemoveAt(1);
            return response;
        };

        var error = await scheduler.AssignAllAsync([Pools.Job, Pools.Job]).FailsAsync(StatusCode.Internal);

        Assert.Contains("1 decisions for 2 jobs", error.Message);
        Assert.Equal(1, Relay.Opens);
    }
}
